"""Files for the user, which appear whole or not at all."""

import errno
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ..solvers import InputError


def check_folder(folder: Path) -> None:
    """Refuse a folder that cannot be made, or that lies in a published table."""
    parents = (folder.absolute(), *folder.absolute().parents)
    if not (nearest := next(path for path in parents if path.exists())).is_dir():
        raise InputError(f"{nearest} is a file, so nothing can be written into it. Name another folder.")
    if any(path.suffix == ".zarr" and path.parent.name == "versions" for path in parents):
        raise InputError(f"{folder} is inside a published table, which never changes. Name another folder.")


@contextmanager
def whole_file(path: Path) -> Iterator[Path]:
    """A path to write to, which then takes the place of `path`."""
    with refusing_unwritable(path):
        if path.is_dir():
            raise InputError(f"{path} is a folder. Name a file.")
        check_folder(path.parent)
        path.parent.mkdir(parents=True, exist_ok=True)
        partial = path.with_name(f".{secrets.token_hex(4)}.partial")
        partial.touch()
    try:
        yield partial
        with refusing_unwritable(path):
            partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


@contextmanager
def refusing_unwritable(path: Path) -> Iterator[None]:
    """A place that cannot be written to is bad input. A full disk is not."""
    try:
        yield
    except OSError as error:
        if error.errno not in (errno.EACCES, errno.EPERM, errno.EROFS, errno.ENOENT, errno.ENAMETOOLONG):
            raise
        raise InputError(f"{path} cannot be written: {error.strerror}. Name another file.") from None
