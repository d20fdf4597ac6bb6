"""Loops that numba compiles. It is loaded at the first call of one, and its machine code is kept on disk."""

import hashlib
import multiprocessing
import pickle
import sys
import threading
import uuid
from collections.abc import Callable
from contextlib import suppress
from functools import cache, update_wrapper
from pathlib import Path
from typing import Any, TypeVar, cast

Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS = {"nogil": True, "error_model": "numpy", "fastmath": {"contract"}, "no_cfunc_wrapper": True}
_loading = threading.Lock()


def compiled(function: Function) -> Function:
    """It may use the compiled functions and constants of its own file alone, since only that file keys its code."""
    return cast(Function, _Waiting(function))


class _Waiting:
    def __init__(self, function: Callable[..., Any]) -> None:
        update_wrapper(self, function)
        self._function, self._source = function, _digest(function.__code__.co_filename)
        self._machine_code: Callable[..., Any] | None = None

    def __call__(self, *arguments: Any) -> Any:
        return (self._machine_code or self._load_file())(*arguments)

    def _load_file(self) -> Callable[..., Any]:
        """numba must find its own kind of function under each name that this one calls."""
        names = self._function.__globals__
        with _loading:
            for name, other in list(names.items()):
                if isinstance(other, _Waiting) and other._function.__globals__ is names:
                    names[name] = other._load()
            return self._load()

    def _load(self) -> Callable[..., Any]:
        import numba

        if self._machine_code is None:
            dispatcher: Any = numba.njit(**_OPTIONS)(self._function)
            with suppress(RuntimeError, AttributeError):  # no folder can be written to, or NUMBA_DISABLE_JIT is set
                dispatcher.enable_caching()
                stamp = self._source, self._function.__qualname__, numba.__version__, _OPTIONS
                dispatcher._cache._cache_file = _CodeFiles(Path(dispatcher.stats.cache_path), repr(stamp))
            self._machine_code = dispatcher
            return dispatcher
        return self._machine_code


@cache
def _explain_wait() -> None:
    """Once, and only to a person: a build's workers share the terminal with its progress bar."""
    if sys.stderr and sys.stderr.isatty() and multiprocessing.parent_process() is None:
        print("Compiling for this machine. That happens once, and takes up to half a minute.", file=sys.stderr)


@cache
def _digest(path: str) -> str:
    return hashlib.sha256(Path(path).read_bytes()).hexdigest()


class _CodeFiles:
    """Each file is named after all that it was compiled from.

    numba's own are numbered, and their index is written first. So a kill, a full disk or two workers at once could
    leave an index that points to the code of another source, processor or type.
    """

    def __init__(self, folder: Path, stamp: str) -> None:
        self._folder, self._stamp = folder, stamp

    def _path(self, key: object) -> Path:
        return self._folder / f"{hashlib.sha256(repr((self._stamp, key)).encode()).hexdigest()[:32]}.nbc"

    def load(self, key: object) -> object:
        with suppress(OSError):
            stored = self._path(key).read_bytes()
            if stored[:32] == hashlib.sha256(stored[32:]).digest():
                return pickle.loads(stored[32:])
        _explain_wait()
        return None

    def save(self, key: object, code: object) -> None:
        from numba.core.serialize import dumps

        stored, draft = dumps(code), self._folder / f"{uuid.uuid4().hex}.tmp"
        with suppress(OSError):  # the next process compiles it again
            try:
                draft.write_bytes(hashlib.sha256(stored).digest() + stored)
                draft.replace(self._path(key))
            finally:
                draft.unlink(missing_ok=True)
