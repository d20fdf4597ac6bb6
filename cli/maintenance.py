"""`lensatlas versions`, `diff`, `rollback`, `pin`, `unpin` and `prune`."""

import sys
from functools import partial
from typing import Annotated

import typer

from ..catalog import CatalogError, versions
from ..catalog.layout import TableFolder, catalog_root, published_folder, table_names
from ..catalog.lock import locked
from ..solvers import InputError
from .options import CatalogOption, JsonOption, TableArgument
from .printing import print_columns, print_json

TablesArgument = Annotated[list[str] | None, typer.Argument(metavar="[TABLE]...", help="Default: every table.")]
KeepOption = Annotated[int, typer.Option("--keep", metavar="N", min=1, help="How many of the newest versions to keep.")]
VersionArgument = Annotated[str | None, typer.Argument(metavar="[VERSION]", help="One from `lensatlas versions`.")]

_locked = partial(locked, say=partial(print, file=sys.stderr))


def folders(catalog: str | None, tables: list[str] | None) -> list[TableFolder]:
    if not (names := tables or table_names(catalog_root(catalog))):
        raise InputError(f"There is no table in {catalog_root(catalog)}. Name the catalog with --catalog.")
    return [published_folder(catalog, name) for name in names]


def list_versions(table: TableArgument, catalog: CatalogOption = None, as_json: JsonOption = False) -> None:
    """List a table's versions, oldest first. Any command that reads a table takes TABLE@VERSION."""
    entries = versions.describe(published_folder(catalog, table))
    if as_json:
        print_json(entries)
    else:
        print_columns(
            (e["version"], "current" if e["current"] else f"replaced {e['replaced']}", "pinned" * e["pinned"])
            for e in entries
        )


def diff(
    table: TableArgument,
    old: Annotated[str | None, typer.Argument(metavar="[OLD]", help="Default: the version before NEW.")] = None,
    new: Annotated[str | None, typer.Argument(metavar="[NEW]", help="Default: the published version.")] = None,
    catalog: CatalogOption = None,
    as_json: JsonOption = False,
) -> None:
    """Compare two versions of a table, point by point."""
    from ..catalog import comparison
    from ..catalog.snapshot import Snapshot

    folder = published_folder(catalog, table)
    new = versions.chosen_version(folder, new) if new else folder.current()
    old = versions.chosen_version(folder, old) if old else versions.version_before(folder, new)
    found = comparison.diff(Snapshot(folder.version_path(old)), Snapshot(folder.version_path(new)))
    if as_json:
        print_json(found)
        return
    counts = ("added", "removed", "compared", "beyond_errors", "gained_or_lost", "status_changed")
    print_columns(
        [
            ("versions", f"{old} to {new}"),
            ("changed", ", ".join(found["changed"]) or "no setting or parameter"),
            *((key.replace("_", " "), f"{found[key]:,} points") for key in counts),
            *((name, f"changed by at most {change:.3g}") for name, change in found["largest_change"].items()),
            *(("for example", example) for example in found["examples"]),
        ]
    )


def rollback(
    table: TableArgument, version: VersionArgument = None, catalog: CatalogOption = None, as_json: JsonOption = False
) -> None:
    """Publish another version again: by default the one before the current."""
    from ..catalog.verification import damage_summary, find_damage

    folder = published_folder(catalog, table)
    with _locked(folder):
        replaced = folder.named()
        if version is None and replaced not in folder.versions():
            raise InputError(f"CURRENT of {table} names no version. Give one of: {', '.join(folder.versions())}.")
        version = versions.chosen_version(folder, version or versions.version_before(folder, replaced or ""))
        if damage := find_damage(folder.version_path(version)):
            raise CatalogError(f"{version} is damaged: {damage_summary(damage)}. Name another version.")
        if version != replaced:
            versions.point_to(folder, version, "rollback")
    if as_json:
        print_json({"name": table, "version": version, "replaced": replaced})
    else:
        print(f"{table}: {version} is published.")


def _set_pinned(table: str, version: str | None, catalog: str | None, pinned: bool, as_json: bool) -> None:
    folder = published_folder(catalog, table)
    version = versions.chosen_version(folder, version or folder.current())
    versions.set_pinned(folder, version, pinned)
    if as_json:
        print_json({"name": table, "version": version, "pinned": pinned})
    else:
        print(f"{table}: {version} is {'pinned' if pinned else 'not pinned'}.")


def pin(
    table: TableArgument, version: VersionArgument = None, catalog: CatalogOption = None, as_json: JsonOption = False
) -> None:
    """Keep a version from being pruned: by default the published one."""
    _set_pinned(table, version, catalog, True, as_json)


def unpin(
    table: TableArgument, version: VersionArgument = None, catalog: CatalogOption = None, as_json: JsonOption = False
) -> None:
    """Let a pinned version be pruned again."""
    _set_pinned(table, version, catalog, False, as_json)


def prune(
    tables: TablesArgument = None,
    keep: KeepOption = 7,
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Say what would go, and remove nothing.")] = False,
    catalog: CatalogOption = None,
    as_json: JsonOption = False,
) -> None:
    """Remove old versions. The current, the pinned and those replaced in the last week stay."""
    results, faults = [], []
    for folder in folders(catalog, tables):
        try:
            with _locked(folder):
                removed = versions.prune(folder, keep, dry_run)
        except CatalogError as error:
            faults.append(str(error))
            continue
        results.append({"name": folder.path.name, "removed": removed})
        if not as_json:
            print(f"{folder.path.name}: {'would remove' if dry_run else 'removed'} {', '.join(removed) or 'nothing'}.")
    if as_json:
        print_json(results)
    if faults:
        raise CatalogError("\n".join(faults))


COMMANDS = {"versions": list_versions, "diff": diff, "rollback": rollback, "pin": pin, "unpin": unpin, "prune": prune}
