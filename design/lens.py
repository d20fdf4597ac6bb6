"""From a profile and a table to a lens, its report and its files."""

import json
import os
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..catalog.csv_writing import write_csv
from ..catalog.outgoing import check_folder
from ..solvers import InputError

if TYPE_CHECKING:
    import xarray as xr

    from ..catalog import Table
    from .layout import Layout


@dataclass(frozen=True)
class LensOptions:
    """The arguments of `design_lens`, as typed."""

    radius: Any = None
    vary: str | Sequence[str] | None = None
    focus: Any = None
    compression: Any = None
    rim_index: Any = 1
    pitch: Any = None
    min_size: Any = None
    min_wall: Any = None
    drills: Any = None
    clip: bool = False
    check: bool = False
    step: bool | None = None
    out: str | os.PathLike[str] | None = None


def design_lens(profile: str | os.PathLike[str], table: "Table", /, **given: Any) -> "xr.Dataset":
    """The holes that make a profile, along `hole`; for a printed surface, its cells along `cell`.

    `profile` is `luneburg`, `fisheye`, `half-fisheye`, `gutman`, `compressed-luneburg`, or a CSV file of n(r) or
    n(x, y). Give a value for each axis of the table but those in `vary`; `angle` is 0 unless given. The options are:

    - `radius`, `focus` (from the centre to the feed), `compression`, and `rim_index`, which scales the profile;
    - `min_size`, `min_wall` and `drills` for holes, and `pitch` for a table without a period;
    - `clip`, to take the nearest cell where the table cannot reach the profile;
    - `check`, which solves the wave equation and adds `field` and `directivity`, for the realised and the ideal lens;
    - `out`, a folder for the workshop's files, and `step`, whether STEP solids are among them.

    The attribute `report` is the JSON text that `lensatlas lens --json` prints.
    """
    import xarray as xr

    from .lens_input import units_of

    options = LensOptions(**{name: given.pop(name) for name in LensOptions.__annotations__ if name in given})
    layout, record, waves = make_lens(profile, table, options, given)
    dim, units = "hole" if layout.cells.holey else "cell", units_of(layout.cells)
    variables = {
        name: (dim, values.copy(), {"long_name": name.replace("_", " "), "units": units.get(name, "1")})
        for name, values in layout.columns().items()
    }
    dataset = xr.Dataset(variables, attrs={"table": table.name, "version": table.version, "report": json.dumps(record)})
    return dataset if waves is None else dataset.assign(waves.data_vars)


def make_lens(
    source: str | os.PathLike[str], table: "Table", options: LensOptions, point: Mapping[str, Any]
) -> tuple["Layout", dict[str, Any], "xr.Dataset | None"]:
    """The layout, its record, and the wave check if one was asked for."""
    from .arguments import number, opened
    from .folder import design_folder, record_of
    from .layout import lay_out
    from .lens_input import read_cells, read_workshop
    from .lens_report import lens_report
    from .profiles import read_profile

    stored, profile = opened(table), read_profile(source, options.radius, options.focus, options.compression)
    cells, frequency = read_cells(stored, point, options.vary, profile.anisotropic, options.pitch)
    workshop = read_workshop(cells, options.min_size, options.min_wall, options.drills)
    out = None if options.out is None else Path(options.out).expanduser()
    if out:
        check_folder(out)
    if options.step and not (out and cells.holey and find_spec("OCP")):
        raise InputError("STEP solids need --out, a table of holes, and the cad extra: pip install 'lensatlas[cad]'.")
    if options.check and not frequency:
        raise InputError("The wave check needs a frequency. Give one, like frequency=28.")
    layout = lay_out(profile, cells, workshop, number("rim_index", options.rim_index, "1"), options.clip)

    arguments = {
        "profile": str(source),
        "radius": None if options.radius is None else number("radius", options.radius),
        "focus": float(profile.focus),
        "compression": None if options.compression is None else number("compression", options.compression, "1"),
        "vary": list(cells.vary),
        "frequency": frequency,
        "rim_index": layout.rim_index,
        **asdict(workshop),
        "clip": bool(options.clip),
    }
    record, waves = record_of(stored, arguments, cells.setting) | lens_report(layout), None
    if options.check and frequency:
        from .wave_check import check_lens

        waves, record["check"] = check_lens(layout, frequency)
    if out:
        with design_folder(out, "lens.json", record, [profile.file] if profile.file else []) as folder:
            _write_files(folder, layout, record, find_spec("OCP") is not None and options.step is not False)
            if waves is not None:
                from .wave_files import write_check

                write_check(folder, waves, record["check"])
    return layout, record, waves


def _write_files(folder: Path, layout: "Layout", record: dict[str, Any], solids: bool) -> None:
    from .picture import write_picture

    write_csv(folder / ("holes.csv" if layout.cells.holey else "cells.csv"), layout.columns())
    write_picture(folder / "layout.png", layout)
    if layout.cells.holey:
        from .dxf import write_drawings

        write_drawings(folder, layout)
        if solids:
            from .solids import write_solids

            record["plates"] = write_solids(folder, layout)
