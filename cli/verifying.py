"""`lensatlas verify`."""

from typing import Annotated, Any

import typer

from ..catalog import CatalogError
from ..solvers import InputError
from .maintenance import TablesArgument, folders
from .options import CatalogOption, JsonOption
from .printing import print_json
from .running import AcceptOption, ClusterOption, SchedulerOption, WorkersOption, build_tables


def verify(
    tables: TablesArgument = None,
    catalog: CatalogOption = None,
    repair: Annotated[bool, typer.Option("--repair", help="Recompute what is damaged, into a new version.")] = False,
    workers: WorkersOption = None,
    cluster: ClusterOption = None,
    scheduler: SchedulerOption = None,
    accept: AcceptOption = False,
    as_json: JsonOption = False,
) -> None:
    """Check every file of the published versions against its checksum. Exits 1 if damage remains."""
    from ..catalog.verification import damage_summary, recorded_spec, table_damage

    results: list[dict[str, Any]] = []
    faults = []
    for folder in folders(catalog, tables):
        name, damage = folder.path.name, table_damage(folder)
        result = {"name": name, "version": folder.named(), "ok": not damage, "damage": damage, "repaired": None}
        told = f"damaged: {damage_summary(damage)}" if damage else f"{folder.named()} is sound"
        if damage and repair:
            try:
                spec = recorded_spec(folder.version_path(folder.current())) | {"name": name}
                (report,) = build_tables(
                    [spec], catalog, workers, quiet=True, cluster=cluster, scheduler=scheduler, accept=accept
                )
            except (CatalogError, InputError) as error:
                faults.append(f"{name} was not repaired. {error}")
            else:
                result |= {"ok": True, "repaired": report.version}
                told += f". Repaired as {report.version}, with {report.computed:,} points computed"
        elif damage:
            cure = "rollback" if "CURRENT" in damage else "verify --repair"
            faults.append(f"{name} is {told}. Run `lensatlas {cure}` on it.")
        results.append(result)
        if not as_json:
            print(f"{name}: {told}.", flush=True)
    if as_json:
        print_json(results)
    if faults:
        raise CatalogError("\n".join(faults))
