"""An output against one axis."""

import xarray as xr
from matplotlib.figure import Figure

from ..solvers.units import with_unit


def plot_curves(dataset: xr.Dataset, output: str, along: str, lines: str, panels: str) -> Figure:
    """A panel for each value of one axis, and in it a line for each value of another."""
    count = dataset.sizes[panels]
    figure = Figure(figsize=(4.6 * count, 4), layout="constrained")
    plots = figure.subplots(1, count, sharey=True, squeeze=False)[0]
    for place, plot in enumerate(plots):
        panel = dataset.isel({panels: place})
        for line in range(dataset.sizes[lines]):
            curve = panel.isel({lines: line})
            plot.plot(curve[along], curve[output], label=_setting(curve[lines]))
        plot.set(title=_setting(panel[panels]), xlabel=_label(dataset[along]))
        plot.grid(alpha=0.3)
    plots[0].set_ylabel(_label(dataset[output]))
    plots[0].legend()
    figure.suptitle(", ".join(_setting(value) for value in dataset.coords.values() if not value.ndim))
    return figure


def _label(variable: xr.DataArray) -> str:
    unit = variable.attrs["units"]
    return variable.attrs["long_name"] + ("" if unit in ("", "1") else f" ({unit})")


def _setting(value: xr.DataArray) -> str:
    return f"{value.name} = {with_unit(value.item(), value.attrs['units'])}"
