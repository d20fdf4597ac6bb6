"""The flow that keeps a whole catalog up to date with a folder of specs."""

from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from ..catalog import CatalogError
from ..catalog.layout import catalog_root
from ..catalog.lock import locked
from ..catalog.snapshot import Snapshot
from ..catalog.spec import read_spec
from ..catalog.versions import prune, rolled_back
from ..solvers import InputError
from . import checks
from .building import build
from .job import Job
from .orchestration import checked_flow, record, stage
from .placement import checked_placement
from .pool import Crew, Pool, shared_pool
from .progress import say
from .report import HeldBackError, NightlyError

_FINE = ("published", "unchanged")


def spec_files(directory: str) -> list[Path]:
    folder = Path(directory).expanduser()
    if not folder.is_dir():
        raise InputError(f"{folder} is not a folder. Name the folder that holds the specs.")
    files = sorted(path for path in folder.iterdir() if path.suffix.lower() == ".toml" and path.name[0] != ".")
    if not files:
        raise InputError(f"{folder} holds no .toml file. Name the folder that holds the specs.")
    return files


def summary(tables: list[dict[str, str]]) -> str:
    return "\n".join(f"- {row['name']}: {row['outcome']}. " + row["detail"].replace("\n", "\n  ") for row in tables)


@stage
def audit(job: Job, pool: Pool, path: str) -> int:
    """Recompute a fresh sample of a table that did not change. Returns its size."""
    sampled = checks.sample(Crew(pool, job.terms(Path(path))), job.spec, Path(path), seed=None)
    for objection in checks.sample_objections(sampled):
        raise CatalogError(f"{objection}\nThe version is still published. Build it with --force, or roll it back.")
    return sampled.compared


def _refuse_rolled_back(job: Job) -> None:
    """The night must not undo a rollback."""
    job.survey(verify=False)
    for version in () if job.unchanged else rolled_back(job.folder):
        withdrawn = None
        with suppress(CatalogError):
            withdrawn = Snapshot(job.folder.version_path(version))
        if withdrawn and withdrawn.built_from(job.spec):
            raise HeldBackError(
                f"Its spec gives {version}, which was rolled back. Change the spec, or publish it by `lensatlas build`."
            )


def _update(job: Job, file: Path, pool: Pool, keep: int) -> tuple[str, str]:
    _refuse_rolled_back(job)
    report = build(str(file), str(job.folder.path.parent))
    detail = f"{report.version}: {report.computed:,} points computed, {report.reused:,} reused."
    if report.outcome == "unchanged":
        detail = f"{report.version}: its checksums and {audit(job, pool, report.path)} recomputed point(s) agree."
    elif report.outcome == "repaired":
        detail += " The version before it was damaged; check the disk."
    with locked(job.folder, say):
        removed = prune(job.folder, keep)
    return report.outcome, detail + (f" Pruned {len(removed)} version(s)." if removed else "")


def _nightly(
    directory: str,
    catalog: str | None = None,
    workers: int | None = None,
    cluster: str | None = None,
    scheduler: str | None = None,
    keep: int = 7,
) -> list[dict[str, str]]:
    """Build every spec in a folder, verify the tables that did not change, and prune each to `keep` versions.

    Returns each table's `name`, `outcome` and `detail`. It goes on past a table that fails, is held back or was
    damaged, and then raises `NightlyError`. The other arguments are those of `build`.
    """
    _check_input(locals())  # a deployment runs this without the call that checks
    tables: list[dict[str, str]] = []
    claimed: dict[str, Path] = {}
    with shared_pool(checked_placement(workers, cluster, scheduler)) as pool:
        for file in spec_files(directory):
            name = file.name
            try:
                job = Job(read_spec(file), catalog)
                if (first := claimed.setdefault(job.spec.name, file)) != file:
                    raise InputError(f"{first} and {file} both have name = {job.spec.name!r}. Rename one.")
                name = job.spec.name
                outcome, detail = _update(job, file, pool, keep)
            except HeldBackError as error:
                outcome, detail = "held", str(error)
            except Exception as error:
                known = isinstance(error, InputError | CatalogError)
                outcome, detail = "failed", str(error) if known else f"{type(error).__name__}: {error}"
            say(f"{name}: {outcome}.")
            tables.append({"name": name, "outcome": outcome, "detail": detail})
    record("nightly", summary(tables))
    if bad := sum(row["outcome"] not in _FINE for row in tables):
        raise NightlyError(f"{bad} of {len(tables)} tables need attention.\n{summary(tables)}", tables)
    return tables


def _check_input(given: dict[str, Any]) -> None:
    spec_files(given["directory"])
    catalog_root(given["catalog"])
    checked_placement(given["workers"], given["cluster"], given["scheduler"])
    if type(given["keep"]) is not int or given["keep"] < 1:
        raise InputError(f"keep counts versions, so it must be a whole number from 1, not {given['keep']!r}.")


nightly: Callable[..., list[dict[str, str]]] = checked_flow(_nightly, "lensatlas-nightly", _check_input)
