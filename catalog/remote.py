"""Files of a catalog in a folder, or at any URL that fsspec reads."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ..solvers import InputError
from .errors import CatalogError
from .layout import INDEX, is_name


def is_url(place: object) -> bool:
    return isinstance(place, str) and "://" in place


def join(place: Path | str, key: str) -> Path | str:
    if not is_url(place):
        return Path(place) / key
    first, chained, rest = str(place).partition("::") if "://" in str(place).partition("::")[0] else (place, "", "")
    return f"{str(first).removesuffix('/') if not str(first).endswith('://') else first}/{key}{chained}{rest}"


@contextmanager
def reaching(place: object) -> Iterator[None]:
    """Each remote file system has errors of its own. All but "not found" become one."""
    try:
        yield
    except Exception as error:
        if isinstance(place, Path) or isinstance(error, FileNotFoundError | InputError):
            raise
        raise CatalogError(f"Cannot read {place}: {error}. Check the address and the connection.") from None


def read_file(place: Path | str, key: str) -> bytes:
    path = join(place, key)
    if isinstance(path, Path):
        return path.read_bytes()
    from fsspec.core import url_to_fs

    with reaching(path):
        try:
            system, inside = url_to_fs(path)
        except (ImportError, ValueError) as error:
            raise InputError(f"Cannot open {place}: {error}. Check the URL, or install what reads it.") from None
        return system.cat_file(inside)


def remote_names(url: str) -> list[str]:
    """The tables at a URL: by the catalog's index, or else by listing it."""
    from fsspec.core import url_to_fs

    try:
        names = read_file(url, INDEX).decode(errors="replace").splitlines()
    except FileNotFoundError:
        system, inside = url_to_fs(url)
        with reaching(url):
            names = [str(path).split("/")[-2] for path in system.glob(f"{inside.rstrip('/')}/*/CURRENT")]
    return sorted(filter(is_name, names))
