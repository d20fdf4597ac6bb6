"""`lensatlas demo`: from a spec to a look-up and a plot."""

import shlex
from pathlib import Path
from typing import Annotated

import typer

from .. import catalog as catalogs
from .building import WorkersOption, build_tables
from .printing import print_points

_POINT = {"size": 2.73, "depth": 1, "gap": 0.2, "frequency": 28, "angle": 0}


def demo(
    out: Annotated[Path, typer.Option(metavar="DIR", help="Where its files go.")] = Path("lensatlas-demo"),
    catalog: Annotated[
        str | None, typer.Option("--catalog", metavar="DIR", help="The catalog's folder. Default: atlas, under --out.")
    ] = None,
    workers: WorkersOption = None,
) -> None:
    """Build a table of 100,000 points and more, look one up, and plot index against hole size."""
    from ..catalog.layout import catalog_root
    from ..design.curves import plot_curves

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

    curves = table.dataset.sel(depth=_POINT["depth"], angle=_POINT["angle"], frequency=[10, _POINT["frequency"]])
    picture = out / "index-vs-size.png"
    plot_curves(curves, "index", along="size", lines="gap", panels="frequency").savefig(picture, dpi=130)
    print(f"\nPlot: {picture}\nSpec: {spec} (edit it, and run `lensatlas build` on it)")
