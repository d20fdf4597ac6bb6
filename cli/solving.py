"""`lensatlas solve`."""

from typing import Annotated

import typer

from .. import solvers
from ..solvers.declaration import Parameter, Solver
from ..solvers.registry import MODULES, find_solver
from ..solvers.units import with_unit
from .options import JsonOption, ValuesArgument, read_assignments
from .printing import print_columns, print_points


def solve(
    solver: Annotated[str, typer.Argument(metavar="SOLVER", help=f"One of: {', '.join(MODULES)}.")],
    values: ValuesArgument = None,
    as_json: JsonOption = False,
    _catalog: Annotated[str | None, typer.Option("--catalog", hidden=True)] = None,
) -> None:
    """Compute a point or a small grid now, with no catalog.

    With no values, list the solver's parameters and outputs. tolerance=1e-4 asks for a smaller error.
    """
    if values or as_json:
        print_points(solvers.solve(solver, **read_assignments(values)), as_json)
    else:
        _describe(find_solver(solver))


def _describe(solver: Solver) -> None:
    print(f"{solver.name}: {solver.summary}.\n\nParameters:")
    rows = [(p.name, p.long_name, _accepted(p)) for p in solver.parameters]
    print_columns([*rows, ("tolerance", "relative error to reach", f"default {solver.tolerance:g}")], "  ")
    print("\nOutputs:")
    print_columns(((out.name, out.long_name, out.unit.removeprefix("1")) for out in solver.outputs), "  ")


def _accepted(parameter: Parameter) -> str:
    forms = [*parameter.choices, *["a list of numbers"] * bool(parameter.list_units)]
    notes = [" | ".join(forms) or parameter.unit.removeprefix("1")]
    if parameter.required or parameter.default is not None:
        notes.append("required" if parameter.required else f"default {with_unit(parameter.default, '')}")
    return "; ".join(filter(None, notes))
