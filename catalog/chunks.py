"""The bytes of a chunk: little-endian values, then zstd, then CRC-32C.

Zarr reads them. Writing them through it costs a block about 40 ms, against 2 ms here.
"""

from collections.abc import Sequence

import google_crc32c
import numpy as np
from numcodecs import Zstd
from zarr.codecs import Crc32cCodec, ZstdCodec

from ..solvers.arrays import Array

_LEVEL = 1
CODECS = (ZstdCodec(level=_LEVEL), Crc32cCodec())


def _crc(data: bytes) -> bytes:
    return google_crc32c.value(data).to_bytes(4, "little")


def encode(values: Array, shape: Sequence[int], fill: np.generic) -> bytes:
    """A chunk at the far end of an axis is padded to the full `shape`."""
    chunk = np.full(shape, fill, fill.dtype.newbyteorder("<"))
    chunk[tuple(map(slice, values.shape))] = values
    data = bytes(Zstd(level=_LEVEL).encode(chunk.tobytes()))
    return data + _crc(data)


def is_intact(chunk: bytes) -> bool:
    return len(chunk) > 4 and _crc(chunk[:-4]) == chunk[-4:]
