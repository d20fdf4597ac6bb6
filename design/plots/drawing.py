"""Each kind of picture, and the function that draws it."""

from matplotlib.figure import Figure

from .bands import draw_bands
from .choice import Picture
from .curves import draw_curves
from .dispersion import draw_dispersion
from .maps import draw_map
from .polar import draw_polar

_PAINTERS = {
    "curves": draw_curves,
    "leaky": draw_curves,
    "map": draw_map,
    "polar": draw_polar,
    "dispersion": draw_dispersion,
    "bands": draw_bands,
}


def draw(picture: Picture) -> Figure:
    return _PAINTERS[picture.kind](picture)
