"""Whether a worker may compute for a table: it must run the same solver code, and see the same folder."""

import os
import socket
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

from ..catalog import CatalogError
from ..solvers.fingerprint import source_fingerprint
from ..solvers.registry import find_solver

Result = TypeVar("Result")


@dataclass(frozen=True)
class Terms:
    solver_name: str
    fingerprint: str
    folder: Path
    witness: Path
    """A file that no other folder of the same name holds."""

    def unmet(self) -> str | None:
        """What the process that calls this lacks."""
        find_solver(self.solver_name)  # loaded now, so that the fingerprint is of the code that will run
        if (found := source_fingerprint(self.solver_name)) != self.fingerprint:
            return (
                f"runs other code for {self.solver_name} (fingerprint {found[:12]}, not {self.fingerprint[:12]}). "
                "Install the same lensatlas there, and restart it"
            )
        if not self._sees_witness():
            return f"does not see the catalog's folder {self.folder}. Put the catalog on a file system that all share"
        if not os.access(self.folder, os.W_OK):
            return f"may not write to {self.folder}. Check the folder's permissions"
        return None

    def _sees_witness(self) -> bool:
        for pause in (0, 0.2, 1, 3):
            time.sleep(pause)
            if self.witness.exists():
                return True
            for folder in self.witness.parents[:3]:
                with suppress(OSError):
                    next(folder.iterdir(), None)  # makes NFS drop what it remembers
        return False


def guarded(terms: Terms, function: Callable[..., Result], *arguments: Any) -> Result:
    """A worker can join, and be given a task, before the driver has asked it."""
    if unmet := terms.unmet():
        raise CatalogError(f"A worker on {socket.gethostname()} {unmet}.")
    return function(*arguments)


def interview() -> Callable[[bytes], str | None]:
    """A function of pickled terms. It is local, so it travels whole and runs where lensatlas is missing."""

    def ask(pickled: bytes) -> str | None:
        import pickle

        try:
            return pickle.loads(pickled).unmet()
        except Exception as error:
            return f"cannot load this lensatlas ({error}). Install the same release there"

    return ask
