"""`lensatlas lens` and `antenna`."""

import json
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any

import typer

from .. import catalog as catalogs
from ..solvers import InputError
from .options import CatalogOption, JsonOption, TableArgument, ValuesArgument, VaryOption, read_assignments
from .printing import print_columns, print_json


def _option(metavar: str, text: str) -> Any:
    return typer.Option(metavar=metavar, help=text, show_default=False)


OutOption = Annotated[Path | None, _option("DIR", "A folder for the files.")]
FrequencyOption = Annotated[str | None, _option("GHZ", "The same as frequency=GHZ.")]
ClipOption = Annotated[bool, typer.Option("--clip", help="Take the nearest cell where the table falls short.")]


def _with(point: dict[str, Any], **options: Any) -> dict[str, Any]:
    """Options that may also be written as key=value."""
    for name, value in options.items():
        if value is not None and point.setdefault(name, value) is not value:
            raise InputError(f"{name} is given twice. Give it once.")
    return point


def lens(
    profile: Annotated[
        str,
        typer.Argument(
            metavar="PROFILE",
            help="luneburg, fisheye, half-fisheye, gutman, compressed-luneburg, or a CSV file of r, n or x, y, n.",
        ),
    ],
    table: TableArgument,
    values: ValuesArgument = None,
    radius: Annotated[str | None, _option("MM", "The lens's radius.")] = None,
    vary: VaryOption = None,
    frequency: FrequencyOption = None,
    focus: Annotated[
        str | None, _option("MM", "From the centre to the feed. Default: the rim; gutman, half way.")
    ] = None,
    compression: Annotated[str | None, _option("FACTOR", "How many times shorter along x than along y.")] = None,
    rim_index: Annotated[str, _option("N", "Scale the profile by this, for a surface that cannot reach 1.")] = "1",
    pitch: Annotated[str | None, _option("MM", "Between cells, if the table has no period. Default: λ/10.")] = None,
    min_size: Annotated[str | None, _option("MM", "The smallest hole.")] = None,
    min_wall: Annotated[str | None, _option("MM", "The thinnest wall between holes.")] = None,
    drills: Annotated[str | None, _option("LIST", "The only sizes to use: 1,1.5,2 or 1:3:0.1.")] = None,
    clip: ClipOption = False,
    check: Annotated[bool, typer.Option("--check", help="Solve the wave equation over the lens.")] = False,
    step: Annotated[
        bool | None, typer.Option("--step/--no-step", help="Write STEP solids. Default: if the cad extra is installed.")
    ] = None,
    out: OutOption = None,
    catalog: CatalogOption = None,
    as_json: JsonOption = False,
) -> None:
    """Turn an index profile into holes to drill. The index is matched along angle=0 unless another is given."""
    from ..design.lens import LensOptions, make_lens

    point, sizes = _with(read_assignments(values), frequency=frequency), None
    if drills is not None:
        sizes = read_assignments([f"drills={drills}"])["drills"]
    options = LensOptions(
        radius, vary, focus, compression, rim_index, pitch, min_size, min_wall, sizes, clip, check, step, out
    )
    record = make_lens(profile, catalogs.open_catalog(catalog)[table], options, point)[1]
    if as_json:
        print_json(record)
    else:
        print_lens(record, out)


def _miss(cost: Mapping[str, Any]) -> str:
    return f"{cost['cells']:,} cells miss their index by up to {cost['largest']:.2g} (rms {cost['rms']:.2g})"


def _beam(figures: Mapping[str, Any]) -> str:
    forms = {
        "beam_angle": "at {:.2f} degree",
        "beam_width": "{:.2f} degree wide",
        "side_lobe": "side lobes {:.1f} dB",
        "directivity": "directivity {:.1f} dB",
    }
    return ", ".join(form.format(figures[name]) for name, form in forms.items() if figures[name] is not None)


def print_lens(record: Mapping[str, Any], out: Path | None) -> None:
    spread, lattice = record["direction_spread"], "on a lattice of {:.6g} × {:.6g} mm".format(*record["periods"])
    if "holes" in record:
        count = ("holes", f"{record['holes']:,} {lattice}; {record['cells_without_hole']:,} cells have none")
        rows = [count, ("thinnest wall", f"{record['thinnest_wall']:.3f} mm")]
    else:
        rows = [("cells", f"{record['cells']:,} {lattice}")]
    rows += [("in all", _miss(record["index_miss"])), *((name, _miss(cost)) for name, cost in record["limits"].items())]
    if free := record.get("index_miss_without_workshop_limits"):
        rows.append(("with no limits", _miss(free)))
    rows.append(("table's error", f"at most {record['table_error']:.1e}"))
    rows.append(
        ("over directions", "not in the table" if spread is None else f"the index spreads by up to {spread:.2%}")
    )
    rows += [(f"{name} beam", _beam(record["check"][name])) for name in ("realised", "ideal") if "check" in record]
    _print_design(record, rows, out)


def _print_design(record: Mapping[str, Any], rows: list[tuple[str, str]], out: Path | None) -> None:
    ranges = [(name, f"{low:.5g} to {high:.5g}") for name, (low, high) in record["ranges"].items()]
    files = f"{out}: {', '.join(record['files'])}" if out else "none; give --out DIR"
    print_columns([("table", f"{record['table']}, version {record['version']}"), *ranges, *rows, ("files", files)])
    for warning in record["warnings"]:
        print(f"Warning: {warning}", file=sys.stderr)


def antenna(
    table: TableArgument,
    values: ValuesArgument = None,
    beam_angle: Annotated[str | None, _option("DEGREES", "From the normal, positive forward. Required.")] = None,
    length: Annotated[str | None, _option("MM", "Of the aperture. Required.")] = None,
    frequency: FrequencyOption = None,
    taper: Annotated[
        str | None, _option("NAME", "uniform (the default), cosine, hann, hamming, triangle or exponential.")
    ] = None,
    efficiency: Annotated[str | None, _option("SHARE", "Of the power, radiated before the end. Default: 0.9.")] = None,
    vary: Annotated[str | None, _option("AXIS", "The depth of the modulation. Default: modulation.")] = None,
    pitch: Annotated[str | None, _option("MM", "The patches' period, on a slab whose table has none.")] = None,
    clip: ClipOption = False,
    out: OutOption = None,
    catalog: CatalogOption = None,
    as_json: JsonOption = False,
) -> None:
    """Design a leaky-wave antenna from a modulated surface's table, and predict its pattern."""
    from ..design import design_antenna

    given = _with(read_assignments(values), beam_angle=beam_angle, length=length, frequency=frequency, taper=taper)
    given = _with(given, efficiency=efficiency, vary=vary, pitch=pitch, clip=clip, out=out)
    if not {"beam_angle", "length"} <= set(given):
        raise InputError("An antenna needs --beam-angle, in degrees, and --length, in mm.")
    record = json.loads(design_antenna(catalogs.open_catalog(catalog)[table], **given).attrs["report"])
    if as_json:
        print_json(record)
    else:
        rows = [
            ("sections", str(record["sections"])),
            ("beam", _beam(record)),
            ("efficiency", f"{record['efficiency']:.3f}"),
        ]
        _print_design(record, rows, given.get("out"))
