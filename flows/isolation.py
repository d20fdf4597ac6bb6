"""Solve a block so that a point that raises costs no other point."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from ..catalog.comparison import point_text
from ..catalog.sealing import MOST_MESSAGES
from ..solvers import Status
from ..solvers.arrays import Array
from ..solvers.evaluation import evaluate
from ..solvers.grid import Grid

_MOST_SPLITS = 4096
"""A block that raises everywhere is not tried point by point to the end."""

Box = Mapping[str, Array]
"""Places along each axis of a block."""


@dataclass
class Filling:
    """A block's outputs, filled in a box at a time."""

    part: Grid
    failures: dict[str, str] = field(default_factory=dict)
    splits: int = 0

    def __post_init__(self) -> None:
        self.results = {out.name: np.full(self.part.shape(out), out.blank) for out in self.part.solver.outputs}

    def whole(self) -> Box:
        return {name: np.arange(values.size) for name, values in self.part.axes.items()}

    def put(self, box: Box, found: Mapping[str, Array]) -> None:
        for output in self.part.solver.outputs:
            if output.name in found:
                target, values = self.results[output.name], found[output.name]
                at = ... if values.shape == target.shape else np.ix_(*(box[name] for name in self.part.dims(output)))
                # An output that omits an axis is shared with points whose values must outlive a neighbour's NaN.
                shared = len(self.part.dims(output)) < len(box)
                target[at] = np.where(np.isnan(values), target[at], values) if shared else values

    def solve(self, box: Box, tries: int = 2) -> None:
        """Try again, and then halve the box until the bad points are alone."""
        part = self.part
        axes = {name: values[box[name]] for name, values in part.axes.items()}
        try:
            found = _checked(replace(part, axes=axes))
        except Exception as error:
            message = f"{type(error).__name__}: {error}"[:300]
        else:
            self.put(box, found)
            for place in np.argwhere(found["status"] == Status.FAILED)[:1]:
                self._note("the solver found no trustworthy answer", point_text(axes, place.tolist()))
            return
        long = [name for name, places in box.items() if places.size > 1]
        if tries > 1:
            self.solve(box, tries - 1)
        elif long and self.splits < _MOST_SPLITS:
            self.splits += 1
            name = min(long, key=lambda name: part.solver.parameter(name).sharing)
            for half in np.array_split(box[name], 2):
                self.solve({**box, name: half}, 1)
        else:
            self.put(box, {"status": np.full([places.size for places in box.values()], Status.FAILED)})
            self._note(message, point_text(axes, [0] * len(axes)))

    def _note(self, message: str, point: str) -> None:
        if len(self.failures) < MOST_MESSAGES:
            self.failures.setdefault(message, point)


def _checked(grid: Grid) -> dict[str, Array]:
    found, main = evaluate(grid, strict=True), grid.solver.outputs[0].name
    if not np.isfinite(found[main][found["status"] == Status.OK]).all():
        raise ArithmeticError(f"{grid.solver_name} calls a point ok and gives it no {main}")
    return found
