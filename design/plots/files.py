"""A picture as a file, in the format that its name ends in."""

import errno
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ...catalog.outgoing import whole_file
from ...solvers import InputError
from .choice import Picture

_FORMATS = ("png", "svg", "pdf")
_DOTS_PER_INCH = 150


def write_plot(picture: Picture, path: Path) -> None:
    if (suffix := path.suffix.lower().removeprefix(".")) not in _FORMATS:
        raise InputError(f"The format of {path} cannot be told. End its name in .png, .svg or .pdf.")
    with refusing_unwritable(path), whole_file(path) as partial, partial.open("wb") as file, warnings.catch_warnings():
        from .drawing import draw  # only now, so that a bad path is refused at once

        warnings.filterwarnings("ignore", "Glyph .* missing")  # the picture shows a box for each
        draw(picture).savefig(file, format=suffix, dpi=_DOTS_PER_INCH)


@contextmanager
def refusing_unwritable(path: Path) -> Iterator[None]:
    """A place that cannot be written to is bad input. A full disk is not."""
    try:
        yield
    except OSError as error:
        if error.errno not in (errno.EACCES, errno.EPERM, errno.EROFS, errno.ENOENT, errno.ENAMETOOLONG):
            raise
        raise InputError(f"{path} cannot be written: {error.strerror}. Name another file.") from None
