"""`lensatlas demo`: from a spec to a look-up, a plot and a lens."""

import shlex
from pathlib import Path
from typing import Annotated

import typer

from .. import catalog as catalogs
from .building import WorkersOption, build_tables
from .designing import print_lens
from .plotting import plot
from .printing import print_points

_POINT = {"size": 2.73, "depth": 1, "gap": 0.2, "frequency": 28, "angle": 0}
_PLOT = ["depth=1", "angle=0", "frequency=10,28"]
_LENS = {"depth": 1, "gap": 0.1, "frequency": 18}
_RADIUS = 80


def demo(
    out: Annotated[Path, typer.Option(metavar="DIR", help="Where its files go.")] = Path("lensatlas-demo"),
    catalog: Annotated[
        str | None, typer.Option("--catalog", metavar="DIR", help="The catalog's folder. Default: atlas, under --out.")
    ] = None,
    workers: WorkersOption = None,
) -> None:
    """Build a table of 100,000 points and more, look one up, plot index against hole size, and make a lens."""
    from ..catalog.layout import catalog_root
    from ..design.lens import LensOptions, make_lens

    out, packaged = catalog_root(out), Path(__file__).with_name("demo.toml")
    catalog = catalog or str(out / "atlas")
    (report,) = build_tables([packaged], catalog, workers)
    out.mkdir(parents=True, exist_ok=True)
    spec = out / packaged.name
    if not spec.exists():  # the user may have edited it
        spec.write_bytes(packaged.read_bytes())
    table = catalogs.open_catalog(catalog)[report.name]

    words = ["lensatlas", "query", table.name, *(f"{key}={value}" for key, value in _POINT.items())]
    print(f"\n$ {shlex.join([*words, '--catalog', catalog])}")
    print_points(table.lookup(**_POINT), as_json=False)

    picture = out / "index-vs-size.png"
    print(f"\n$ {shlex.join(['lensatlas', 'plot', table.name, *_PLOT, '--out', str(picture), '--catalog', catalog])}")
    plot(table.name, _PLOT, picture, catalog=catalog)
    print(f"\nPlot: {picture}\nSpec: {spec} (edit it, and run `lensatlas build` on it)")

    folder, cell = out / "lens", (f"{key}={value}" for key, value in _LENS.items())
    words = ["lensatlas", "lens", "luneburg", table.name, "--radius", str(_RADIUS), "--vary", "size", *cell]
    print(f"\n$ {shlex.join([*words, '--no-step', '--out', str(folder), '--catalog', catalog])}")
    print_lens(make_lens("luneburg", table, LensOptions(_RADIUS, "size", step=False, out=folder), _LENS)[1], folder)
    print(f"\nLens: {folder / 'holes.dxf'}\nPicture: {folder / 'layout.png'}")
