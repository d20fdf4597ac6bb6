"""An antenna's files."""

from pathlib import Path

import xarray as xr
from matplotlib.figure import Figure

from ..catalog.csv_writing import heading, write_csv

_FILES = {"section": "sections.csv", "patch": "patches.csv", "theta": "pattern.csv"}


def write_antenna(folder: Path, antenna: xr.Dataset, depth: str) -> None:
    for dim, file in _FILES.items():
        variables = {**antenna.coords, **antenna.data_vars}
        if columns := {str(name): own.values for name, own in variables.items() if own.dims == (dim,)}:
            write_csv(folder / file, columns)

    figure = Figure(figsize=(11, 7), layout="constrained")
    plots, edges = figure.subplots(2, 2).ravel(), [*antenna["start"].values, float(antenna["stop"][-1])]
    for plot, name in zip(plots, (depth, "period", "attenuation"), strict=False):
        if name == "attenuation" and "patch_gap" in antenna:
            plot.plot(antenna["position"], antenna[name := "patch_gap"], ".-", linewidth=0.5, markersize=3)
        else:
            plot.stairs(antenna[name], edges, baseline=None)
        plot.set(xlabel="distance from the feed (mm)", ylabel=heading(name, antenna[name].attrs["units"]))
        plot.ticklabel_format(useOffset=False)
    peak = float(antenna["directivity"].max())
    plots[3].plot(antenna["theta"], antenna["directivity"])
    plots[3].set(
        xlabel="direction from the normal (degree)",
        ylabel="directivity (dB)",
        xlim=(-90, 90),
        ylim=(peak - 50, peak + 3),
    )
    for plot in plots:
        plot.grid(alpha=0.3)
    figure.savefig(folder / "antenna.png", dpi=110)
