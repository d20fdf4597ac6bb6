"""The finite elements against the reference values that another program computed. Exits 1 if they disagree."""

import csv
import sys
from collections.abc import Iterator
from itertools import groupby

import numpy as np
from finite_elements.bloch import frequencies
from finite_elements.cell import Cell, Fineness
from finite_elements.static import static_medium
from peer_values import FOLDER, STATIC_MESHES
from threadpoolctl import threadpool_limits
from timing import Figure

RECTANGLE_MESH = Fineness(4, (0.1, 0.01), (0.03, 0.15, 0.9), width=1.5, quadrilaterals=True)
OUTLINE_MESH = STATIC_MESHES[0]._replace(width=0.7)


def rows(name: str, *shared: str) -> Iterator[tuple[Cell, list[dict[str, str]]]]:
    """Grouped by their cell and the `shared` columns."""

    def key(row: dict[str, str]) -> tuple[Cell, list[str]]:
        given = {name: text for name, text in row.items() if text and name in Cell._fields}
        cell = Cell(**{name: text if text.isalpha() else float(text) for name, text in given.items()})
        return cell, [row[column] for column in shared]

    with (FOLDER / f"{name}.csv").open(newline="") as file:
        for (cell, _), group in groupby(csv.DictReader(file), key):
            yield cell, list(group)


def figures() -> Iterator[Figure]:
    for cell, group in rows("holey-static"):
        medium = static_medium(cell, RECTANGLE_MESH if cell.shape in ("square", "rectangle") else OUTLINE_MESH)
        worst = max(abs(medium.index(float(row["angle"])) / float(row["index"]) - 1) for row in group)
        yield Figure(f"static {cell.shape}, {cell.symmetry}, gap {cell.gap}", worst, "", at_most=1e-3)
    for cell, group in rows("holey-bands", "phase_x", "phase_y"):
        mesh = Fineness(4, (), (0.1, 0.6), 1) if cell.curved else Fineness(3, (), (0.2,), quadrilaterals=True)
        phases = float(group[0]["phase_x"]), float(group[0]["phase_y"])
        found = np.sort([frequencies(cell, mesh, *phases, 3, lens) for lens in (True, False)], axis=None)
        worst = max(abs(found[int(row["band"]) - 1] / float(row["frequency"]) - 1) for row in group)
        yield Figure(f"four bands of a {cell.shape}, {cell.symmetry}, at {phases}", worst, "", at_most=2e-3)


if __name__ == "__main__":
    missed = False
    with threadpool_limits(1):
        for figure in figures():
            print(figure, flush=True)
            missed |= not figure.met
    sys.exit(int(missed))
