"""Draw error against time for several methods, one panel for each problem."""

from pathlib import Path
from typing import NamedTuple

from matplotlib.figure import Figure


class Run(NamedTuple):
    """One method at one setting."""

    seconds: float
    error: float


class Panel(NamedTuple):
    title: str
    floor: float
    """The reference's own uncertainty. Smaller errors are drawn at it."""
    methods: dict[str, list[Run]]


def draw(panels: list[Panel], goal: float, path: Path) -> None:
    figure = Figure(figsize=(10, 4.4), layout="constrained")
    plots = figure.subplots(1, len(panels), sharex=True, sharey=True)
    lowest = min(panel.floor for panel in panels) / 2
    for plot, panel in zip(plots, panels, strict=True):
        for (name, runs), marker in zip(panel.methods.items(), "os^D", strict=False):
            errors = [max(run.error, panel.floor) for run in runs]
            plot.loglog([run.seconds for run in runs], errors, marker=marker, label=name)
        plot.axhline(goal, color="0.3", linestyle="--", linewidth=0.8)
        plot.axhspan(lowest, panel.floor, color="0.9", zorder=0)
        note = "within the reference's own uncertainty"
        plot.text(0.5, 0.02, note, color="0.35", fontsize=9, ha="center", transform=plot.transAxes)
        plot.set_title(panel.title, fontsize=10)
        plot.set_xlabel("seconds on one thread")
        plot.legend(loc="upper left", fontsize=9)
    plots[0].set(ylabel="relative error of the index", ylim=(lowest, 0.2))
    figure.savefig(path, dpi=110)
