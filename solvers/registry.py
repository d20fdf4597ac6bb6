"""The solvers by name. Each is imported when first asked for."""

from functools import cache
from importlib import import_module

from .declaration import Solver
from .errors import unknown

# Name: the module, under this package, that declares it as SOLVER.
MODULES = {
    "holey-static": "holey.static",
    "holey-fullwave": "holey.fullwave",
    "holey-bands": "holey.bands",
    "holey-stopband": "holey.stopband",
    "sheet-pair": "sheets.pair",
    "modulated-scalar": "modulated.scalar",
    "modulated-tensor": "modulated.tensor",
    "modulated-slab": "modulated.slab",
}


def find_solver(name: object) -> Solver:
    key = str(name).strip().lower()
    if key not in MODULES:
        raise unknown("solver", name, MODULES)
    return _load(key)


@cache
def _load(name: str) -> Solver:
    return import_module(f".{MODULES[name]}", __package__).SOLVER
