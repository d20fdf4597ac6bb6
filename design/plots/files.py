"""A picture as a file, in the format that its name ends in."""

import warnings
from pathlib import Path

from ...catalog.outgoing import whole_file
from ...solvers import InputError
from .choice import Picture

_FORMATS = ("png", "svg", "pdf")
_DOTS_PER_INCH = 150


def write_plot(picture: Picture, path: Path) -> None:
    if (suffix := path.suffix.lower().removeprefix(".")) not in _FORMATS:
        raise InputError(f"The format of {path} cannot be told. End its name in .png, .svg or .pdf.")
    with whole_file(path) as partial, partial.open("wb") as file, warnings.catch_warnings():
        from .drawing import draw  # only now, so that a bad path is refused at once

        warnings.filterwarnings("ignore", "Glyph .* missing")  # the picture shows a box for each
        draw(picture).savefig(file, format=suffix, dpi=_DOTS_PER_INCH)
