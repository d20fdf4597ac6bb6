"""What a paper's text states, beside what lensatlas gives."""

from collections.abc import Iterable
from typing import NamedTuple

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.figure import Figure
from numpy.typing import ArrayLike


class Row(NamedTuple):
    """`ours` is one number or several, shown with `decimals` places. `paper` is empty where its text is silent."""

    quantity: str
    paper: str
    ours: ArrayLike
    decimals: int


def listed(values: ArrayLike, decimals: int) -> str:
    return "; ".join(f"{value:z.{decimals}f}" for value in np.ravel(values))


def table(rows: Iterable[Row]) -> str:
    """In Markdown."""
    lines = ["| | the paper's text | lensatlas |", "|---|---|---|"]
    for row in rows:
        lines.append(f"| {row.quantity} | {row.paper} | {listed(row.ours, row.decimals)} |")
    return "\n".join(lines)


def show(figure: Figure, rows: Iterable[Row]) -> None:
    """What a script does when it is run alone."""
    print(table(rows))
    plt.show()
    plt.close(figure)
