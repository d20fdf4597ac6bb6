"""The wave check's files."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.figure import Figure

from ..catalog.csv_writing import write_csv


def write_check(folder: Path, waves: xr.Dataset, figures: Mapping[str, Any]) -> None:
    patterns = {str(name): waves["directivity"].sel(lens=name).values for name in waves["lens"].values}
    degrees, x, y, fields = (waves[name].values for name in ("direction", "field_x", "field_y", "field"))
    write_csv(folder / "pattern.csv", {"direction (degree)": degrees} | {f"{k} (dB)": v for k, v in patterns.items()})
    np.savez(folder / "field.npz", x=x, y=y, realised=fields[0], ideal=fields[1])

    figure = Figure(figsize=(11, 9), layout="constrained")
    plots = figure.subplot_mosaic([list(patterns), ["pattern"] * 2], height_ratios=[3, 2])  # pyright: ignore
    top = np.percentile(np.abs(fields), 99)
    for (name, pattern), field in zip(patterns.items(), fields, strict=True):
        extent = (x[0], x[-1], y[0], y[-1])
        plots[name].imshow(field.real.T, "RdBu_r", vmin=-top, vmax=top, origin="lower", extent=extent)
        plots[name].plot(*figures["feed"], "k.")
        plots[name].set(title=f"{name}: E at {figures['frequency']:g} GHz", xlabel="x (mm)", ylabel="y (mm)")
        plots["pattern"].plot(degrees, pattern, "-" if name == "realised" else "--", label=name)
    peak = max(pattern.max() for pattern in patterns.values())
    plots["pattern"].set(
        xlabel="direction (degree)", ylabel="directivity (dB)", xlim=(-180, 180), ylim=(peak - 45, peak + 3)
    )
    plots["pattern"].grid(alpha=0.3)
    plots["pattern"].legend()
    figure.savefig(folder / "check.png", dpi=110)
