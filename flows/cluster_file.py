"""The TOML file that describes a batch system's jobs. `docs/clusters.md` lists its keys."""

import datetime
import re
import sys
from collections.abc import Callable
from dataclasses import MISSING, dataclass, fields, replace
from pathlib import Path
from typing import Any

from dask.utils import parse_bytes, parse_timedelta

from ..catalog.text_files import lower_keys, read_toml
from ..solvers import InputError
from ..solvers.errors import unknown

KINDS = ("slurm", "pbs", "lsf", "sge")


@dataclass(frozen=True)
class ClusterFile:
    """Memory is in bytes, and times are in seconds."""

    kind: str
    cores: int
    memory: int
    walltime: int
    max_jobs: int
    queue: str | None = None
    account: str | None = None
    directives: tuple[str, ...] = ()
    prologue: tuple[str, ...] = ()
    python: str = sys.executable
    interface: str | None = None
    host: str | None = None
    tls: bool = True
    log_directory: str = "~/.cache/lensatlas/jobs"
    queue_timeout: int = 12 * 3600


def read_cluster_file(path: Path) -> ClusterFile:
    content = read_toml(path)
    try:
        typed = lower_keys(content, "the cluster file")
        for key in typed:
            if key not in _READERS:
                raise unknown("cluster key", key, _READERS)
        if missing := [f.name for f in fields(ClusterFile) if f.default is MISSING and f.name not in typed]:
            raise InputError(f"The cluster file needs a value for {', '.join(missing)}.")
        if "interface" in typed and "host" in typed:
            raise InputError("interface and host both say where the scheduler listens. Give one of them.")
        cluster = ClusterFile(**{key: _READERS[key](key, value) for key, value in typed.items()})
        if cluster.memory < cluster.cores * 2**28:
            raise InputError("memory is that of a whole job, and must be at least 256 MiB for each core. Give more.")
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    return replace(cluster, log_directory=str((path.parent / Path(cluster.log_directory).expanduser()).absolute()))


def _line(key: str, value: object) -> str:
    if not isinstance(value, str) or not value.strip() or not value.replace("\t", " ").isprintable():
        raise InputError(f"{key} must be one line of text in quotes, but is {value!r}.")
    return value.strip()


def _word(key: str, value: object) -> str:
    text = _line(key, str(value) if type(value) is int else value)
    if not re.fullmatch(r"\w[\w.,:@+/-]*", text):
        raise InputError(f"{key} must be one name, with no spaces or quotes in it, but is {value!r}.")
    return text


def _lines(key: str, value: object) -> tuple[str, ...]:
    return tuple(_line(f"Each item of {key}", item) for item in (value if isinstance(value, list) else [value]))


def _kind(key: str, value: object) -> str:
    if (kind := str(value).strip().lower()) not in KINDS:
        raise unknown(key, value, KINDS)
    return kind


def _count(key: str, value: object) -> int:
    if not re.fullmatch(r"[1-9]\d{0,4}(\.0*)?", str(value).strip()):
        raise InputError(f"{key} must be a whole number from 1, but is {value!r}.")
    return int(float(str(value)))


def _flag(key: str, value: object) -> bool:
    if not isinstance(value, bool):
        raise InputError(f"{key} must be true or false, with no quotes, but is {value!r}.")
    return value


def _bytes(key: str, value: object) -> int:
    if not re.fullmatch(r"\d+(\.\d+)? *[kmgt](i?b)?", str(value).strip(), re.I):
        raise InputError(f'{key} must be an amount with its unit, like "16 GiB", but is {value!r}.')
    return parse_bytes(str(value).strip())


def _seconds(key: str, value: object) -> int:
    text = value.isoformat() if isinstance(value, datetime.time) else str(value).strip().lower()
    seconds = 0.0
    if clock := re.fullmatch(r"(?:(\d+)-)?(\d+):([0-5]\d):([0-5]\d)", text):
        seconds = sum(int(n or 0) * unit for n, unit in zip(clock.groups(), (86400, 3600, 60, 1), strict=True))
    elif amount := re.fullmatch(r"(\d+(?:\.\d+)?) *(s|min|h|d|seconds?|minutes?|hours?|days?)", text):
        seconds = parse_timedelta(amount[1] + amount[2][0])
    if seconds < 1:
        # Batch systems disagree on what "30" and "1:30" mean.
        raise InputError(f'{key} must be a time like "01:30:00" or "90 min", but is {value!r}.')
    return int(seconds)


_READERS: dict[str, Callable[[str, object], Any]] = {
    "kind": _kind,
    "cores": _count,
    "memory": _bytes,
    "walltime": _seconds,
    "max_jobs": _count,
    "queue": _word,
    "account": _word,
    "directives": _lines,
    "prologue": _lines,
    "python": _line,
    "interface": _word,
    "host": _word,
    "tls": _flag,
    "log_directory": _line,
    "queue_timeout": _seconds,
}
