"""One table's build: what is already there, and what is left to do."""

from contextlib import suppress
from pathlib import Path

from ..catalog import CatalogError
from ..catalog.layout import Location, TableFolder, catalog_root
from ..catalog.snapshot import Snapshot
from ..catalog.spec import Spec
from ..catalog.staging import Staging
from ..catalog.verification import table_damage
from ..solvers.fingerprint import source_fingerprint
from .admission import Terms
from .block_task import Published

_MOST_DAMAGE = 10_000
"""The list of bad chunks travels with every task. A version with more is not used."""


class Job:
    """What the stages share. Prefect copies and walks dataclasses and dicts, so this is a plain object."""

    def __init__(self, spec: Spec, catalog: Location, force: bool = False) -> None:
        self.spec, self.force = spec, force
        self.folder = TableFolder(catalog_root(catalog) / spec.name)
        self.staging = Staging.of(self.folder, spec, force)
        self.damage: dict[str, str] = {}
        self.snapshot: Snapshot | None = None

    def survey(self, verify: bool = True) -> None:
        """Open the published version, if there is one that opens."""
        if self.folder.pointer.exists():
            self.damage = table_damage(self.folder) if verify else {}
            with suppress(CatalogError):
                self.snapshot = Snapshot(self.folder.version_path(self.folder.current()))

    @property
    def unchanged(self) -> bool:
        return bool(self.snapshot and not self.force and not self.damage and self.snapshot.built_from(self.spec))

    @property
    def published(self) -> Published | None:
        """The version to compare with."""
        usable = self.snapshot and len(self.damage) <= _MOST_DAMAGE
        return Published(self.snapshot.path, frozenset(self.damage)) if self.snapshot and usable else None

    @property
    def source(self) -> Published | None:
        """The version to take points from."""
        return (
            self.published if self.snapshot and not self.force and self.snapshot.same_settings(self.spec.grid) else None
        )

    def terms(self, witness: Path) -> Terms:
        name = self.spec.grid.solver_name
        return Terms(name, source_fingerprint(name), self.folder.path, witness)
