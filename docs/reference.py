"""Write reference.md, beside this file, from the solvers' declarations: `make reference`."""

import math
import re
from collections.abc import Iterable, Sequence
from pathlib import Path

from lensatlas.solvers.declaration import Output, Parameter, Solver
from lensatlas.solvers.registry import MODULES, find_solver

DOCS = Path(__file__).resolve().parent
OPENING = """\
<!-- Written by `make reference` from the solvers' declarations. Edit those, not this page. -->

# Solver reference

Every solver's parameters and outputs. `lensatlas solve SOLVER` prints the same in a terminal.

- Any parameter but `tolerance` may be [an axis](specs.md#2-fix-or-sweep-each-parameter), and a number may carry
  [another unit](conventions.md#units).
- A parameter that has no default and is not required belongs to some cases only. The solver's own page says which
  go together, and where they must lie in a narrower range.
- The first output is the main one, which [`error` and `status`](conventions.md#status) describe. An output is not
  stored along an axis that it does not depend on."""


def _table(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = ["| " + " | ".join(cell.replace("|", r"\|") for cell in row) + " |" for row in (headings, *rows)]
    return "\n".join([lines[0], "|---" * len(headings) + "|", *lines[1:]])


def _number(value: float) -> str:
    return re.sub(r"e\+?(-?)0*", r"e\1", f"{value:g}")


def _unit(unit: str) -> str:
    return "" if unit == "1" else unit


def _range(parameter: Parameter) -> str:
    low, high = parameter.minimum, parameter.maximum
    limits = []
    if parameter.positive and low <= 0:
        limits.append("above 0")
    elif math.isfinite(low):
        limits.append(f"from {_number(low)}")
    if math.isfinite(high):
        limits.append(f"up to {_number(high)}")
    span = f"{_number(low)} to {_number(high)}" if len(limits) == 2 and "from" in limits[0] else ", ".join(limits)
    return f"whole, {span or 'any'}" if parameter.integer else span or "any"


def _values(parameter: Parameter) -> str:
    forms = [f"`{choice}`" for choice in parameter.choices]
    if len(parameter.list_units) == 1:
        forms.append("a list of numbers")
    elif parameter.list_units:
        forms.append(f"a list of rows [{', '.join(parameter.list_units)}]")
    return ", ".join(forms) or _range(parameter)


def _parameter_row(parameter: Parameter) -> list[str]:
    default = parameter.default
    if default is None:
        shown = "required" if parameter.required else ""
    else:
        shown = f"`{default}`" if isinstance(default, str) else _number(default)
    return [f"`{parameter.name}`", parameter.long_name, _unit(parameter.unit), _values(parameter), shown]


def _output_row(output: Output, solver: Solver) -> list[str]:
    omitted = [p.name for p in solver.parameters if output.depends_on is not None and p.name not in output.depends_on]
    return [f"`{output.name}`", output.long_name, _unit(output.unit), ", ".join(f"`{name}`" for name in omitted)]


def _model_link(name: str) -> str:
    """To the page that is named after the solver, or else after the first word of its name."""
    pages = [*DOCS.glob(f"{name}.md"), *sorted(DOCS.glob(f"{name.partition('-')[0]}-*.md"))]
    return f" [Model and method]({pages[0].name})." if pages else ""


def _section(solver: Solver) -> str:
    tolerance = ["`tolerance`", "relative error to reach", "", "between 0 and 1", _number(solver.tolerance)]
    parameters = [*map(_parameter_row, solver.parameters), tolerance]
    outputs = [_output_row(output, solver) for output in solver.outputs]
    columns = 4 if any(row[3] for row in outputs) else 3
    parts = [
        f"## `{solver.name}`",
        f"{solver.summary}.{_model_link(solver.name)}",
        _table(["parameter", "meaning", "unit", "values", "default"], parameters),
        _table(["output", "meaning", "unit", "does not depend on"][:columns], (row[:columns] for row in outputs)),
    ]
    return "\n\n".join(parts)


def page() -> str:
    """The whole of reference.md."""
    solvers = [find_solver(name) for name in MODULES]
    contents = " · ".join(f"[`{solver.name}`](#{solver.name})" for solver in solvers)
    return "\n\n".join([OPENING, contents, *map(_section, solvers)]) + "\n"


if __name__ == "__main__":
    (DOCS / "reference.md").write_text(page(), encoding="utf-8", newline="\n")
