"""One writer for each table, by atomic renames alone: `flock` cannot be trusted on NFS or Lustre.

The lock is a folder that holds one file, named by its holder's token. A rename onto a folder fails unless that is
empty, and only the dead holder's own file is ever removed, so of two that break a lock one wins.
"""

import json
import os
import secrets
import shutil
import socket
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import psutil

from .errors import CatalogError
from .layout import TableFolder

BEAT_SECONDS = 2.0
LAPSE_SECONDS = 60.0
_CLOCK_SKEW = 600


@contextmanager
def locked(folder: TableFolder, say: Callable[[str], None] = lambda _: None) -> Iterator[Path]:
    """Hold the table's lock. Gives a file that exists for as long as the lock is ours."""
    mine, stop = _acquire(folder, say), threading.Event()

    def beat() -> None:
        while not stop.wait(BEAT_SECONDS):
            with suppress(OSError):
                os.utime(mine)

    threading.Thread(target=beat, daemon=True).start()
    try:
        yield mine
    finally:
        stop.set()
        with suppress(OSError):
            mine.unlink()
            mine.parent.rmdir()
            folder.path.rmdir()  # if nothing was written


def require_held(mine: Path) -> None:
    if not mine.exists():
        raise CatalogError(f"Another run took over {mine.parents[1].name} while this one stalled. Let it finish.")


def _machine() -> str:
    """Where a process number means the same process. Containers may share a host's name."""
    space = Path("/proc/self/ns/pid")
    return f"{socket.gethostname()} {space.readlink() if space.is_symlink() else ''}"


def _acquire(folder: TableFolder, say: Callable[[str], None]) -> Path:
    token, lock, me = secrets.token_hex(8), folder.path / "LOCK", psutil.Process()
    holder = {
        "user": me.username(),
        "host": socket.gethostname(),
        "machine": _machine(),
        "pid": me.pid,
        "born": me.create_time() - psutil.boot_time(),  # which setting the clock does not move
        "since": datetime.now(UTC).isoformat(timespec="seconds"),
    }
    claim = folder.path / f".LOCK.{token}"
    claim.mkdir(parents=True)
    try:
        (claim / token).write_text(json.dumps(holder), encoding="utf-8")
        for _ in range(20):
            with suppress(OSError):
                claim.rename(lock)
            if (lock / token).exists():  # NFS can report a rename as failed that took place
                return lock / token
            with suppress(FileNotFoundError):
                for other in lock.iterdir():
                    _wait_for_death(other, say)
                    other.unlink()
            with suppress(OSError):
                lock.rmdir()
        raise CatalogError(f"Cannot take the lock {lock}. Check the folder's permissions.")
    finally:
        shutil.rmtree(claim, ignore_errors=True)


def _wait_for_death(file: Path, say: Callable[[str], None]) -> None:
    """Return if the holder is dead, and otherwise say who it is."""
    try:
        holder = json.loads(file.read_bytes())
        who = f"{holder['user']} on {holder['host']} (process {holder['pid']}, since {holder['since']})"
    except (ValueError, KeyError, TypeError):
        return  # a holder's file is whole before it is in place
    name = file.parents[1].name
    if holder.get("machine") == _machine():
        alive = _runs(holder)
    else:
        first, deadline = _last_beat(file), time.monotonic() + LAPSE_SECONDS
        if time.time() - first > LAPSE_SECONDS + _CLOCK_SKEW:
            return
        say(f"{name}: locked by {who}; watching up to {LAPSE_SECONDS:.0f} s for a sign of life.")
        while not (alive := _last_beat(file) != first) and time.monotonic() < deadline:
            time.sleep(BEAT_SECONDS / 4)
    if alive:
        raise CatalogError(f"{name} is locked by {who}. Wait for that run to end, or stop it.")


def _runs(holder: dict[str, Any]) -> bool:
    try:
        process = psutil.Process(holder["pid"])
        same = abs(process.create_time() - psutil.boot_time() - holder["born"]) < 2
        return same and process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False
    except psutil.AccessDenied:
        return True


def _last_beat(file: Path) -> float:
    with file.open("rb") as opened:  # opening makes NFS ask the server
        return os.fstat(opened.fileno()).st_mtime
