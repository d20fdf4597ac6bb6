"""`lensatlas plot`."""

from pathlib import Path
from typing import Annotated

import typer

from .. import catalog as catalogs
from .options import CatalogOption, JsonOption, TableArgument, ValuesArgument, read_assignments
from .printing import print_json, printable


def plot(
    table: TableArgument,
    values: ValuesArgument = None,
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Ends in .png, .svg or .pdf. Default: TABLE.png.")
    ] = None,
    output: Annotated[
        str | None, typer.Option(metavar="NAME", help="The quantity, from `lensatlas info`. Default: the main one.")
    ] = None,
    kind: Annotated[
        str | None,
        typer.Option(
            "--kind", metavar="KIND", help="Overrides the choice: curves, map, polar, dispersion, bands, leaky."
        ),
    ] = None,
    interpolation: Annotated[str, typer.Option(metavar="cubic|linear|nearest", help="Between grid points.")] = "cubic",
    catalog: CatalogOption = None,
    as_json: JsonOption = False,
) -> None:
    """Draw a table over the axes that are left free.

    One value holds an axis, a short list gives a curve or a panel for each value, and a range is swept.
    """
    from ..catalog.table import stored_of
    from ..design.plots.choice import choose
    from ..design.plots.files import write_plot

    point, opened = read_assignments(values), catalogs.open_catalog(catalog)[table]
    # As in Python, an option may be given as key=value.
    output, kind = point.pop("output", output), point.pop("kind", kind)
    picture = choose(stored_of(opened), point, output, kind, point.pop("interpolation", interpolation))
    out = out or Path(f"{opened.name}.png")
    write_plot(picture, out.expanduser())
    outputs, along = list(picture.cut.outputs), list(picture.along)
    if as_json:
        shown = {"outputs": outputs, "along": along, "curves": picture.curves, "panels": picture.panels}
        print_json({"table": opened.name, "version": opened.version, "path": str(out), "kind": picture.kind, **shown})
    else:
        print(f"Wrote {printable(str(out))} ({picture.kind}: {' and '.join(outputs)} over {' and '.join(along)}).")
