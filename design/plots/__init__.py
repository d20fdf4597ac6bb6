"""Pictures of a table. Matplotlib loads only once there is something to draw, so bad input is refused at once."""

from typing import TYPE_CHECKING, Any

from .choice import choose
from .source import as_stored

if TYPE_CHECKING:
    import xarray as xr
    from matplotlib.figure import Figure

    from ...catalog import Table


def plot(
    table: "Table | xr.Dataset",
    /,
    *,
    output: str | None = None,
    kind: str | None = None,
    interpolation: str = "cubic",
    **point: Any,
) -> "Figure":
    """A Matplotlib figure of a table, or of a dataset from `solve`, over the axes that are left free.

    One value holds an axis, as in `Table.lookup`. A short list gives a curve or a panel for each value, and a range
    or a long array is swept. `output` names the quantity. `kind` overrides the choice of picture: `curves`, `map`,
    `polar`, `dispersion`, `bands` or `leaky`. Pyplot does not know the figure: keep it with `savefig`.
    """
    picture = choose(as_stored(table), point, output, kind, interpolation)
    from .drawing import draw

    return draw(picture)
