"""From a beam and a taper to a leaky-wave antenna, its predicted pattern and its files."""

import json
import os
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from ..solvers import InputError, Status
from ..solvers.arrays import Array
from ..solvers.constants import LIGHT_SPEED
from ..solvers.declaration import Parameter

if TYPE_CHECKING:
    import xarray as xr

    from ..catalog import Table
    from ..catalog.stored import StoredTable
    from .aperture import BeamLine

_SECTIONS = (8, 200)
_POINTING = 0.5
_LABELS = {
    "start": ("start of the section, from the feed", "mm"),
    "stop": ("end of the section", "mm"),
    "period": ("period of the modulation", "mm"),
    "phase": ("phase of the modulation at the section's start", "degree"),
    "target_attenuation": ("leakage that the taper asks for", "Np/m"),
    "attenuation": ("leakage", "Np/m"),
    "index": ("phase constant over that of free space", "1"),
    "position": ("centre of the patch's cell, from the feed", "mm"),
    "patch_gap": ("gap between the patches", "mm"),
    "reactance": ("reactance of the sheet", "ohm"),
}


def design_antenna(
    table: "Table",
    /,
    *,
    beam_angle: float | str,
    length: float | str,
    taper: str = "uniform",
    efficiency: float | str = 0.9,
    vary: str = "modulation",
    pitch: float | str | None = None,
    clip: bool = False,
    out: str | os.PathLike[str] | None = None,
    **point: Any,
) -> "xr.Dataset":
    """The `period` and `modulation` of each `section` of a leaky-wave antenna, and its `directivity` along `theta`.

    The table is a modulated surface's, with axes for `period` and for the depth `vary`. Give a value for each other
    axis, `frequency` among them. `efficiency` is the share of the power that is radiated before the far end. On a slab
    there is also each `patch`'s `patch_gap`; `pitch` is the patches' period if the table has none. `clip` goes on where
    the table cannot leak as much or as little as the taper asks. `out` is a folder for the files.

    The attribute `report` is the JSON text that `lensatlas antenna --json` prints.
    """
    from ..catalog.outgoing import check_folder
    from .aperture import TAPERS, BeamLine
    from .arguments import number, opened
    from .folder import design_folder, record_of

    stored, depth = opened(table), str(vary).strip().lower()
    asked: dict[str, Any] = {
        "beam_angle": number("beam_angle", beam_angle, "degree", minimum=-90, maximum=90),
        "length": number("length", length, positive=True, maximum=1e5),
        "taper": Parameter("taper", "taper", choices=tuple(TAPERS)).read(taper),
        "efficiency": number("efficiency", efficiency, "1", positive=True, maximum=0.9999),
        "vary": depth,
        "pitch": None if pitch is None else number("pitch", pitch),
        "clip": bool(clip),
    }
    setting = _setting(stored, point, depth, asked["pitch"])
    if out is not None:
        check_folder(Path(out).expanduser())
    sections, warnings = _sections(BeamLine(stored, setting, depth, asked["beam_angle"]), setting, asked)
    dataset, report = _predicted(stored, setting, asked, sections, warnings)
    record = record_of(stored, asked, setting) | report
    if out is not None:
        from .antenna_files import write_antenna

        with design_folder(Path(out).expanduser(), "antenna.json", record) as folder:
            write_antenna(folder, dataset, depth)
    return dataset.assign_attrs(table=table.name, version=table.version, report=json.dumps(record))


def _setting(table: "StoredTable", point: dict[str, Any], depth: str, pitch: float | None) -> dict[str, Any]:
    from ..catalog.quantities import varied_axes
    from ..catalog.request import one_value_each

    if "beam_angle" not in table.outputs:
        raise InputError(f"{table.name} has no beam_angle. An antenna needs the table of a modulated surface.")
    if not depth.startswith(("modulation", "amplitude")):
        raise InputError(f"vary names the depth of the modulation, such as modulation or modulation_xx, not {depth!r}.")
    setting = one_value_each(table, point, varied_axes(table, ["period", depth], ["beam_angle", "attenuation"]))
    if pitch and ("thickness" not in setting or "patch_period" in setting):
        raise InputError("pitch is for a slab whose table has no patch_period. Drop it.")
    return setting


def _sections(line: "BeamLine", setting: dict[str, Any], asked: dict[str, Any]) -> tuple[dict[str, Array], list[str]]:
    from .aperture import leakage

    length, (least, most) = asked["length"], line.attenuations[[0, -1]]
    period = line.cells(line.depths(np.array([least])))["period"][0]
    if not length >= 2 * period:
        raise InputError(f"A length of {length:g} mm is under two periods of {period:.4g} mm. Check its unit.")
    count = int(np.clip(round(length / period), *_SECTIONS))
    wanted, warnings = leakage(asked["taper"], asked["efficiency"], length, count), []
    if wanted.max() > most or wanted.min() < least - 0.01 * wanted.max():
        cure = "Lengthen the antenna, lower its efficiency, or build the table to a deeper modulation"
        fault = (
            f"The taper needs a leakage of {wanted.min():.3g} to {wanted.max():.3g} Np/m, and the table gives "
            f"{least:.3g} to {most:.3g} at this beam angle."
        )
        if not asked["clip"]:
            cure = cure if wanted.max() > most else "Build the table from a modulation of 0"
            raise InputError(f"{fault} {cure}; or give --clip to take the nearest.")
        warnings.append(fault)
    depths, edges = line.depths(wanted), np.linspace(0, length, count + 1)
    found = line.cells(depths)
    if np.isnan(found["period"]).any():
        raise InputError("The table has gaps along this beam angle. Move the beam from broadside, or refine the table.")
    if found["radiating_harmonics"].max() > 1:
        warnings.append("More than one harmonic radiates, so there is a second beam. A slower surface wave avoids it.")
    turns = np.r_[0, np.cumsum(np.diff(edges) / found["period"])[:-1]]
    sections = {"start": edges[:-1], "stop": edges[1:], "period": found["period"], asked["vary"]: depths}
    sections |= {"phase": (360 * turns + setting.get("phase", 0)) % 360, "target_attenuation": wanted}
    return sections | {name: found[name] for name in ("attenuation", "index")}, warnings


def _predicted(
    table: "StoredTable",
    setting: dict[str, Any],
    asked: dict[str, Any],
    sections: dict[str, Array],
    warnings: list[str],
) -> tuple["xr.Dataset", dict[str, Any]]:
    """The pattern comes from the solver and the layout alone, so it checks the table too."""
    from ..solvers.modulated import far_field
    from .beam import beam_figures
    from .patch_row import patch_row

    depth, length = asked["vary"], asked["length"]
    exact = {name: value for name, value in setting.items() if name not in ("method", "harmonics")}
    theta = np.linspace(-90, 90, 1800 * int(min(50, 1 + length * setting["frequency"] / LIGHT_SPEED / 100)) + 1)
    layout = {name: sections[name].tolist() for name in ("period", depth)}
    pattern = far_field(table.attrs["solver"], length=length, theta=np.round(theta, 9), sections=layout, **exact)
    status = Status(int(pattern["status"]))
    if not np.isfinite(pattern["directivity"]).all():
        raise InputError(f"The solver finds no beam from this layout ({status.label}). Move the beam from broadside.")
    figures = beam_figures(theta, pattern["directivity"].values) | {"efficiency": float(pattern["efficiency"])}
    if status != Status.OK:
        warnings.append(f"Some sections are {status.label} in the solver, so the pattern is uncertain.")
    if abs((figures["beam_angle"] or 0) - asked["beam_angle"]) > _POINTING:
        warnings.append(
            f"The beam points at {figures['beam_angle']:.2f} degrees. Refine the table, or lengthen the antenna."
        )
    if abs(float(pattern["efficiency"]) - asked["efficiency"]) > 0.02:
        warnings.append(f"The efficiency is {figures['efficiency']:.3f}, not {asked['efficiency']:g}.")

    groups, ranges = {"section": sections}, {name: [min(values), max(values)] for name, values in layout.items()}
    if pitch := setting.get("patch_period", asked["pitch"]):
        groups["patch"] = row = patch_row(setting, pitch, length, sections[depth], sections["period"])
        ranges["patch_gap"] = [row["patch_gap"].min(), row["patch_gap"].max()]
        if sections["period"].min() < 5 * pitch:
            warnings.append("A period holds fewer than five patches, which follow the modulation only roughly.")
    elif "thickness" in setting:
        warnings.append("The table has no patch_period. Give --pitch to get the patches' gaps.")
    labels = _LABELS | {depth: (table.axes[depth].attrs["long_name"], table.axes[depth].attrs["units"])}
    variables = {
        name: (dim, values, dict(zip(("long_name", "units"), labels[name], strict=True)))
        for dim, group in groups.items()
        for name, values in group.items()
    }
    report = {"sections": len(sections["period"]), "ranges": ranges, **figures, "warnings": warnings}
    return pattern[["directivity"]].drop_attrs(deep=False).assign(variables), report
