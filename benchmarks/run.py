"""Run the benchmarks named, or all, on one thread. Prints a Markdown table, and exits 1 if a target is missed."""

import sys
from importlib import import_module

import scipy.linalg  # noqa: F401  the thread limit reaches only libraries that are loaded
from baseline import paper_index
from threadpoolctl import threadpool_limits
from timing import Figure, seconds

BENCHMARKS = (
    "race",
    "holey_static",
    "holey_fullwave",
    "holey_outlines",
    "scaling",
    "sheet_pair",
    "modulated",
    "lookup",
    "pipeline",
)


def main(names: list[str]) -> int:
    missed = False
    with threadpool_limits(1):
        unit = seconds(lambda _: paper_index(), 3)
        print("| work | measured | target |\n|---|---|---|")
        print(Figure("the unit: one cell by the paper's method", unit, "s"))
        for name in names or BENCHMARKS:
            for figure in import_module(name).figures(unit):
                print(figure, flush=True)
                missed |= not figure.met
    return int(missed)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
