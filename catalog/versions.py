"""Which version is published and which are kept: the history, rollback, pins and pruning. Callers hold the lock."""

import json
import shutil
import time
from contextlib import suppress
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import Any, NamedTuple

from ..solvers import InputError
from ..solvers.errors import unknown
from .durable import replace_file, sync
from .layout import TableFolder, write_index

GRACE = timedelta(days=7)
"""How long a reader may keep a replaced version open, and an unfinished build may wait."""


class Event(NamedTuple):
    """One line of `HISTORY`."""

    time: datetime
    action: str
    version: str
    replaced: str | None


def history(folder: TableFolder) -> list[Event]:
    events = []
    for line in _history_text(folder).splitlines():
        with suppress(ValueError, KeyError, TypeError):
            entry = json.loads(line)
            events.append(
                Event(datetime.fromisoformat(entry["time"]), entry["action"], entry["version"], entry["replaced"])
            )
    return events


def _history_text(folder: TableFolder) -> str:
    path = folder.path / "HISTORY"
    return path.read_text(encoding="utf-8", errors="replace") if path.exists() else ""


def point_to(folder: TableFolder, version: str, action: str) -> None:
    """Publish a version. The history is written first, so that no replaced version goes unrecorded."""
    entry = {"time": datetime.now(UTC).isoformat(), "action": action, "version": version, "replaced": folder.named()}
    replace_file(folder.path / "HISTORY", f"{_history_text(folder)}{json.dumps(entry)}\n")
    replace_file(folder.pointer, f"{version}\n")
    write_index(folder.path.parent)


def chosen_version(folder: TableFolder, typed: str) -> str:
    if typed not in (versions := folder.versions()):
        raise unknown(f"version of {folder.path.name}", typed, versions)
    return typed


def version_before(folder: TableFolder, version: str) -> str:
    """The newest older version that was not rolled back."""
    events = history(folder)
    last = {name: event for event in events for name in (event.replaced, event.version)}
    withdrawn = {name for name, event in last.items() if event.action == "rollback" and event.version != name}
    older = [name for name in folder.versions() if name < version and name not in withdrawn]
    if not older:
        raise InputError(f"{folder.path.name} has no version before {version}. `lensatlas versions` lists them.")
    return older[-1]


def rolled_back(folder: TableFolder) -> list[str]:
    """The versions that were withdrawn since a build last published."""
    withdrawn: list[str] = []
    for event in history(folder):
        withdrawn = [*withdrawn, event.replaced or ""] if event.action == "rollback" else []
    return [version for version in folder.versions() if version in withdrawn and version != folder.named()]


def _pin(folder: TableFolder, version: str) -> Path:
    return folder.path / "pins" / version


def set_pinned(folder: TableFolder, version: str, pinned: bool) -> None:
    if pinned:
        _pin(folder, version).parent.mkdir(exist_ok=True)
        replace_file(_pin(folder, version), "")
    else:
        _pin(folder, version).unlink(missing_ok=True)


def describe(folder: TableFolder) -> list[dict[str, Any]]:
    """Each version, oldest first: whether it is current or pinned, and when it was last replaced."""
    versions, current = folder.versions(), folder.named()
    replaced = {event.replaced: event.time for event in history(folder)}
    for version, successor in zip(versions, [*versions[1:], *versions[-1:]], strict=True):
        if version not in replaced:  # by a release that kept no history
            replaced[version] = datetime.fromtimestamp(folder.version_path(successor).stat().st_mtime, UTC)
    return [
        {
            "version": version,
            "current": version == current,
            "pinned": _pin(folder, version).exists(),
            "replaced": None if version == current else replaced[version].isoformat(timespec="seconds"),
        }
        for version in versions
    ]


def prune(folder: TableFolder, keep: int, dry_run: bool = False) -> list[str]:
    """Remove all but the newest `keep`, sparing the current, the pinned and the lately replaced. Returns which."""
    spared, limit = {folder.current(), *rolled_back(folder)}, datetime.now(UTC) - GRACE
    doomed = [
        entry["version"]
        for entry in describe(folder)[:-keep]
        if entry["version"] not in spared and not entry["pinned"] and datetime.fromisoformat(entry["replaced"]) < limit
    ]
    if dry_run:
        return doomed
    for version in doomed:
        # Renamed first, so that an interruption leaves no half of a version.
        path = folder.version_path(version)
        path.rename(path.with_suffix(".pruned"))
        sync(path.parent)
    for path in (folder.path / "versions").glob("*.pruned"):
        shutil.rmtree(path)
    for done in folder.staging.glob("*/done"):
        if time.time() - done.stat().st_mtime > GRACE.total_seconds():
            shutil.rmtree(done.parent)
    return doomed
