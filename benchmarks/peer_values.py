"""Rewrite tests/reference/peer-*.csv from the finite elements: the tables named, or all.

Each value comes from the finer of two meshes, and its uncertainty from their difference.
"""

import csv
import json
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from finite_elements.bloch import LIGHT, frequencies
from finite_elements.cell import Cell, Fineness
from finite_elements.static import static_medium
from finite_elements.stopband import edge_phases
from threadpoolctl import threadpool_limits

FOLDER = Path(__file__).parent.parent / "tests" / "reference"
STATIC_MESHES = (
    Fineness(3, (0.12, 0.015), (0.015, 0.12, 0.7), width=0.8),
    Fineness(4, (0.1, 0.01), (0.01, 0.1, 0.6), width=0.6),
)
BLOCH_MESHES = (Fineness(3, (0.09,), (0.09, 0.6), width=0.9), Fineness(4, (0.075,), (0.075, 0.55), width=0.8))
# Crossing rims multiply the cuts, so the stopband's cell is refined in order alone.
EDGE_MESHES = (Fineness(4, (), (0.12, 0.6), width=0.9), Fineness(5, (), (0.12, 0.6), width=0.9))
SURVEY_MESH = Fineness(2, (), (0.3,), width=1.5)

ELL = ((0, 0), (3.2, 0), (3.2, 1.2), (1.4, 1.2), (1.4, 2.4), (0, 2.4))
STATIC = (
    Cell("polygon", 1.5, 0.3, vertices=ELL),
    Cell("polygon", 1.5, 0.2, vertices=ELL, rotation=25, permittivity=2.2, permeability=1.5, symmetry="mirror"),
    Cell("square", 2, 0.2, size=3, corner_radius=0.6),
    Cell("square", 1, 0.1, size=3.4, corner_radius=0.8, symmetry="mirror"),
)
# Each with its Bloch phases, in degrees for each period.
FULLWAVE = (
    (Cell("ellipse", 2, 0.2, size_x=3.4, size_y=2, rotation=20), 60, 130),
    (Cell("ellipse", 1.5, 0.2, size_x=3.4, size_y=2.2, permittivity=2.2, symmetry="mirror"), 110, 60),
    (Cell("triangle", 2, 0.2, size=3), 210, 40),
    (Cell("triangle", 1.5, 0.2, size=3.4, rotation=15, permittivity=3, symmetry="mirror"), -50, 120),
)
STOPBAND = Cell("circle", 2, 0.3, size=3.2)

Row = tuple[dict[str, Any], dict[str, float]]


def uncertainty(coarse: np.ndarray, fine: np.ndarray) -> float:
    """One order more about halves the error, which leaves about the change; half as much again is margin.

    Two errors of opposite sign can make a change small by chance, hence the floor.
    """
    return float(f"{max(1.5 * np.abs(coarse / fine - 1).max(), 1e-4):.2g}")


def arguments(cell: Cell) -> dict[str, Any]:
    given = {name: value for name, value in cell._asdict().items() if value != Cell._field_defaults.get(name)}
    given |= {"period_x": cell.period_x, "period_y": cell.period_y}
    return given | ({"vertices": json.dumps(cell.vertices)} if cell.vertices else {})


def static_rows() -> Iterator[Row]:
    for cell in STATIC:
        coarse, fine = (static_medium(cell, mesh) for mesh in STATIC_MESHES)
        (mu_xx, mu_xy), (_, mu_yy) = fine.mu
        medium = {"eps_eff": fine.eps_eff, "mu_xx": mu_xx, "mu_yy": mu_yy, "mu_xy": round(mu_xy, 6)}
        for angle in (0, 60, 120) if cell.vertices else (0,):
            spread = uncertainty(*(np.array([m.index(angle), m.eps_eff, *m.mu.diagonal()]) for m in (coarse, fine)))
            yield arguments(cell) | {"angle": angle}, {"index": fine.index(angle), **medium, "uncertainty": spread}


def fullwave_rows() -> Iterator[Row]:
    for cell, phase_x, phase_y in FULLWAVE:
        coarse, fine = (frequencies(cell, mesh, phase_x, phase_y)[0] for mesh in BLOCH_MESHES)
        cycles = complex(phase_x / cell.period_x, phase_y / cell.period_y) / 360
        point = {"frequency": f"{fine:.7g}", "angle": f"{np.angle(cycles, deg=True):.7g}"}
        yield arguments(cell) | point, {"index": abs(cycles) * LIGHT / fine, "uncertainty": uncertainty(coarse, fine)}


def stopband_rows() -> Iterator[Row]:
    places = edge_phases(STOPBAND, SURVEY_MESH)
    coarse, fine = (
        np.array([frequencies(STOPBAND, mesh, *place, band + 1)[band] for band, place in enumerate(places)])
        for mesh in EDGE_MESHES
    )
    yield arguments(STOPBAND), {"lower_edge": fine[0], "upper_edge": fine[1], "uncertainty": uncertainty(coarse, fine)}


TABLES = {"static": static_rows, "fullwave": fullwave_rows, "stopband": stopband_rows}


def write(name: str) -> None:
    rows = list(TABLES[name]())
    inputs = [column for column in (*Cell._fields, "frequency", "angle") if any(column in given for given, _ in rows)]
    with (FOLDER / f"peer-{name}.csv").open("w", newline="") as file:
        writer = csv.DictWriter(file, [*inputs, *rows[0][1]], lineterminator="\n")
        writer.writeheader()
        writer.writerows(given | {key: f"{value:.7g}" for key, value in answers.items()} for given, answers in rows)


if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - set(TABLES):
        sys.exit(f"No table {', '.join(sorted(unknown))}: choose from {', '.join(TABLES)}.")
    with threadpool_limits(1):
        for table in sys.argv[1:] or TABLES:
            write(table)
