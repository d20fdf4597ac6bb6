"""Plots hold the look-up's numbers, in the picture that the free axes call for."""

import json
import re
import runpy
import xml.etree.ElementTree as ET
from pathlib import Path

import numpy as np
import pytest
import xarray as xr
from local_tables import holey_spec, write_table
from made_up_tables import made_up
from matplotlib import rc_context
from processes import invoke

from lensatlas.catalog import open_catalog
from lensatlas.design import plot
from lensatlas.design.plots.choice import choose
from lensatlas.design.plots.source import as_stored
from lensatlas.solvers import InputError, Status, solve

C = 299.792458
PHASES = np.linspace(0, 180, 10)
CELL = {"shape": "square", "period": 4, "depth": 2, "gap": 0.2}
SURFACE = {"reactance": 400, "modulation": 0.3, "period": 7}
DESCRIPTION = "costs $5 \\frac{ or $6 <b>\x1b"


@pytest.fixture(scope="module")
def atlas(tmp_path_factory):
    path = tmp_path_factory.mktemp("atlas")
    axes = {"size": [2, 2.4, 2.8, 3.2, 3.6, 4, 4.4], "depth": [0.5, 1, 1.5, 2, 2.5], "gap": [0.05, 0.15, 0.45]}
    write_table(path, holey_spec(**axes, angle=[0, 45], rotation=[0]) | {"description": DESCRIPTION})
    return path


@pytest.fixture(scope="module")
def cells(atlas):
    return open_catalog(atlas)["cells"]


def line(axes, label=None):
    (found,) = [each for each in axes.lines if (each.get_label() == label if label else each.get_label()[0] == "_")]
    return np.array(found.get_data(), float)


def legend(figure):
    return [text.get_text() for each in figure.legends for text in each.get_texts()]


def spans(axes, label, upright=False):
    boxes = [patch.get_bbox() for patch in axes.patches if patch.get_label() == label]
    return [tuple(box.intervaly if upright else box.intervalx) for box in boxes]


def bands_of(*functions, **cell):
    """Made-up bands, each a function of both phases."""
    x, y = np.meshgrid(PHASES, PHASES, indexing="ij")
    frequency, dims = np.stack([function(x, y) for function in functions], -1), ("phase_x", "phase_y", "band")
    cell = {"shape": "circle"} | ({} if "period_x" in cell else {"period": 4}) | cell
    fixed = {name: {"value": value, "units": ""} for name, value in cell.items()}
    return xr.Dataset(
        {
            "frequency": (dims, frequency, {"units": "GHz"}),
            "error": (dims, np.full(frequency.shape, 1e-4)),
            "status": (dims, np.ones(frequency.shape, np.uint8)),
        },
        {name: (name, PHASES, {"units": "degree"}) for name in dims[:2]}
        | {"band": ("band", 1 + np.arange(len(functions)), {"units": "1"})},
        {"main_output": "frequency", "fixed": json.dumps(fixed)},
    )


@pytest.mark.parametrize(
    ("point", "options", "expected"),
    [
        ({"depth": 1, "angle": 0}, {}, ("curves", ("size",), "gap", None)),
        ({"depth": 1}, {}, ("curves", ("size",), "gap", "angle")),
        ({"angle": 0}, {}, ("map", ("size", "depth"), None, "gap")),
        ({"gap": 0.1, "angle": 0}, {"kind": "curves"}, ("curves", ("size",), "depth", None)),
        ({"gap": 0.1, "angle": 0, "size": [2, 2.2, 2.4, 2.6, 2.8, 3]}, {}, ("curves", ("depth",), "size", None)),
        ({"size": 3, "depth": 1, "gap": [0.1, 0.2]}, {}, ("polar", ("angle",), "gap", None)),
        ({"depth": 1, "gap": 0.1}, {"output": "eps_eff"}, ("curves", ("size",), None, None)),
    ],
)
def test_the_free_axes_choose_the_picture(cells, point, options, expected):
    picture = choose(as_stored(cells), point, options.get("output"), options.get("kind"), "cubic")
    assert (picture.kind, picture.along, picture.curves, picture.panels) == expected


@pytest.mark.parametrize("interpolation", ["cubic", "nearest"])
def test_curves_are_look_ups(cells, interpolation):
    point = {"depth": "1100 um", "angle": 100, "interpolation": interpolation}
    figure = plot(cells, size={"start": 2, "stop": 4.4, "step": 0.1}, gap=[0.2, "100 um"], **point)
    (axes,) = figure.axes
    for gap in (0.1, 0.2):
        size, index = line(axes, f"gap = {gap} mm")
        assert size.size == 25
        np.testing.assert_allclose(index, cells.lookup(size=size, gap=gap, **point)["index"], rtol=1e-12)
    assert (axes.get_xlabel(), axes.get_ylabel()) == ("size (mm)", "effective refractive index")
    assert "depth = 1.1 mm, angle = 100°" in figure.get_suptitle()
    assert spans(axes, "invalid geometry") == [pytest.approx((3.65, 4.4))]
    assert "invalid geometry" in legend(figure)


def test_a_map_has_the_values_contours_and_regions(cells):
    axes, bar = plot(cells, gap=0.15, angle=0, output="zone_edge_frequency").axes
    stored = cells.dataset["zone_edge_frequency"].sel(gap=0.15, angle=0, rotation=0).transpose("depth", "size")
    mesh, contours = axes.collections
    np.testing.assert_array_equal(mesh.get_array().filled(np.nan), stored)
    assert stored.min() < contours.levels[0] < contours.levels[-1] < stored.max()
    assert (axes.get_xlabel(), axes.get_ylabel()) == ("size (mm)", "depth (mm)")
    assert bar.get_ylabel().endswith("(GHz)")
    (region,) = (patch for patch in axes.patches if patch.get_label() == "invalid geometry")
    assert region.get_path().get_extents().extents == pytest.approx([3.8, 0.5, 4.4, 2.5])


def test_no_contour_leaves_a_stopband_for_the_passband():
    def status(size, depth):
        return np.where(depth > 2, Status.STOPBAND, Status.OK)

    axes = {"size": np.arange(6), "depth": np.arange(6)}
    table = made_up(axes, {"decay": lambda size, depth: (depth > 2) * (100 + 20 * size)}, status=status)
    _, contours = plot(table).axes[0].collections
    assert np.vstack([path.vertices for path in contours.get_paths()])[:, 1].min() == 3


def test_contour_numbers_are_true_and_clear_of_the_frame_and_of_each_other():
    def cliffs(size, depth):
        return 3 * np.tanh(8 * (size - 1)) + np.exp(20 * (size - 2)) + depth / 10

    grid = np.linspace(0, 2, 81)
    figure = plot(made_up({"size": grid, "depth": grid}, {"index": cliffs}, chunk=81))
    figure.draw_without_rendering()
    axes = figure.axes[0]
    assert len(axes.texts) >= 5
    for text in axes.texts:
        assert cliffs(*text.get_position()) == pytest.approx(float(text.get_text()), abs=0.1)
        box = text.get_window_extent()
        assert all(axes.bbox.contains(*corner) for corner in box.corners())
        assert box.count_overlaps([other.get_window_extent() for other in axes.texts]) == 1


@pytest.mark.parametrize(("least", "scale"), [(1, "log"), (1e-12, "linear"), (-1, "linear")])
def test_a_peak_does_not_leave_a_map_in_one_colour(least, scale):
    axes = {"size": np.arange(6), "depth": np.arange(6)}
    table = made_up(axes, {"axial_ratio": lambda size, depth: np.where(size == 0, 120, least + depth / 2)})
    assert plot(table).axes[1].get_yscale() == scale


@pytest.mark.parametrize(
    ("output", "values"), [("radiating_harmonics", [1, 1, 2, 2]), ("principal_angle", [170, 178, 3, 9])]
)
def test_no_line_crosses_a_jump(output, values):
    table = made_up({"size": range(4)}, {"index": lambda size: size, output: lambda _: np.array(values)})
    (axes,) = plot(table, output=output).axes
    np.testing.assert_array_equal(line(axes)[1], [*values[:2], np.nan, *values[2:]])
    assert not (axes.get_yticks() % 1).any()


def test_a_log_axis_stays_one(cells):
    assert plot(cells, size=3, depth=1, angle=0).axes[0].get_xscale() == "log"


@pytest.mark.parametrize(("rotation", "covered"), [(0, 360), (20, 182)])
def test_a_polar_plot_goes_as_far_round_as_symmetry_allows(rotation, covered):
    fixed = {"shape": "rectangle", "size_x": 3, "size_y": 1, "period": 4, "rotation": rotation}
    table = made_up({"angle": np.linspace(0, 90, 7)}, {"index": lambda a: 1.3 + 0.1 * np.cos(np.radians(2 * a))}, fixed)
    figure = plot(table)
    turn, index = line(figure.axes[0])
    known = np.isfinite(index)
    assert figure.axes[0].name == "polar"
    assert known[:-1].sum() == covered
    np.testing.assert_allclose(index[known], table.lookup(angle=np.degrees(turn[known]).round(9))["index"])
    assert ("not in the table" in legend(figure)) == (rotation != 0)


def test_the_strips_of_a_polar_plot_hide_no_number(cells):
    (axes,) = plot(cells, size=[3.2, 4.4], depth=1, gap=0.15).axes
    (strip,), (centre, rim) = spans(axes, "invalid geometry", upright=True), axes.get_ylim()
    assert (max(axes.get_yticks()) - centre) / (rim - centre) < strip[0] - 0.1


def test_a_dispersion_diagram_has_beta_and_the_light_line():
    sheets = {"model": "nonresonant", "inductance": 1, "spacing": 1, "polarization": ["TM", "TE"]}
    found = solve("sheet-pair", **sheets, frequency=np.linspace(40, 1, 40))
    (axes,) = plot(found).axes
    k0, frequency = line(axes, "light line")
    np.testing.assert_allclose(k0, 2 * np.pi * frequency * 1e9 / 299792458)
    te = found.sel(polarization="TE", frequency=frequency)
    np.testing.assert_allclose(line(axes, "polarization = TE")[0], te["index"] * k0)
    assert spans(axes, "no mode", upright=True) == [(1, np.floor(te["cutoff_frequency"].max()) + 0.5)]
    assert (axes.get_xlabel(), axes.get_ylabel()) == ("β (rad/m)", "frequency (GHz)")
    assert plot(found, output="index").axes[0].get_xlabel() == "frequency (GHz)"


def test_a_leaky_wave_has_beta_above_alpha():
    found = solve("modulated-scalar", **SURFACE, frequency=np.linspace(10, 30, 41))
    beta, alpha = plot(found).axes
    np.testing.assert_array_equal(line(beta)[1], found["index"])
    np.testing.assert_array_equal(line(alpha)[1], found["attenuation"])
    assert (beta.get_ylabel(), alpha.get_ylabel()) == ("β / k₀", "α (Np/m)")
    stopped = found["frequency"].values[found["status"] == Status.STOPBAND]
    assert spans(alpha, "stopband") == [(stopped[0] - 0.25, stopped[-1] + 0.25)]
    assert "undefined" in legend(plot(found, output="beam_angle"))


def test_a_glide_cell_has_its_stopband_above_the_second_band():
    cell, phases = CELL | {"size": 3, "tolerance": 1e-2}, np.linspace(0, 180, 3)
    found = solve("holey-bands", **cell, phase_x=phases, phase_y=phases, band=[1, 2, 3])
    (axes,) = plot(found).axes
    assert [label.get_text()[0] for label in axes.get_xticklabels()] == list("ΓXMΓ")
    path = {"phase_x": [0, 90, 180, 180, 180, 90, 0], "phase_y": [0, 0, 0, 90, 180, 90, 0]}
    expected = found["frequency"].sel(band=2).sel({name: xr.DataArray(values) for name, values in path.items()})
    np.testing.assert_array_equal(line(axes, "band = 2")[1], expected)
    edges = found["frequency"].sel(band=2).values.max(), found["frequency"].sel(band=3).values.min()
    assert spans(axes, "stopband", upright=True) == [pytest.approx(edges)]


def test_a_rectangular_zone_has_its_own_corners_and_light_line():
    (axes,) = plot(bands_of(lambda x, y: x + 2 * y, period_x=4, period_y=2)).axes
    assert [label.get_text()[0] for label in axes.get_xticklabels()] == list("ΓXMYΓ")
    corners = axes.get_xticks()
    np.testing.assert_allclose(np.diff(corners), np.pi / np.array([4, 2, 4, 2]))
    np.testing.assert_allclose(np.interp(corners, *line(axes)), [0, 180, 540, 360, 0])
    light = C / 2 * np.array([0, 1 / 4, np.hypot(1 / 4, 1 / 2), 1 / 2, 0])
    np.testing.assert_allclose(np.interp(corners, *line(axes, "light line")), light, atol=1e-9)


def test_only_true_stopbands_are_shaded():
    def gaps(*functions, point=None, **cell):
        (axes,) = plot(bands_of(*functions, **cell), **point or {}).axes
        return {label: found for label in ("stopband", "gap at these phases") if (found := spans(axes, label, True))}

    def hump(x, y):  # highest off the path
        return 10 + 5 * np.exp(-((x - 120) ** 2 + (y - 60) ** 2) / 2000)

    def flat(x, y):
        return 20 + 0 * x

    assert gaps(hump, flat) == {"stopband": [(15, 20)]}
    assert gaps(hump, flat, shape="ellipse", size_x=3, size_y=1, rotation=20) == {"gap at these phases": [(15, 20)]}
    assert gaps(hump, flat, point={"phase_y": 60}) == {"gap at these phases": [(15, 20)]}
    assert not gaps(hump, lambda x, y: 16 + x / 30, flat, point={"band": [1, 3]})
    # These cross at 90°, between two nodes.
    assert not gaps(lambda x, y: np.minimum(x, 180 - x), lambda x, y: np.maximum(x, 180 - x))


def test_both_edges_of_a_stopband_share_a_plot():
    table = made_up({"size": [1, 2, 3]}, {"lower_edge": lambda s: 20 - s, "upper_edge": lambda s: 30 + s})
    (axes,) = plot(table).axes
    assert [each.get_ydata().tolist() for each in axes.lines] == [[19, 18, 17], [31, 32, 33]]
    assert [each.get_label() for each in axes.collections] == ["stopband"]


def test_a_cell_that_seals_nothing_is_not_said_to_have_no_mode():
    edges = dict.fromkeys(("lower_edge", "upper_edge"), lambda size: np.where(size > 1, 20, np.nan))
    table = made_up({"size": [1, 2, 3]}, edges, status=lambda size: np.where(size > 1, Status.OK, Status.NO_MODE))
    assert legend(plot(table)) == ["stopband", "no stopband"]


def test_errors_show_only_where_they_are_visible_and_known():
    sizes = [2, 2.5, 3]
    coarse = solve("holey-static", **CELL, size=sizes, method="modal", mode_order=3, harmonics=10)
    figure = plot(coarse)
    (band,) = (each for each in figure.axes[0].collections if each.get_label() == "error")
    assert band.get_paths()[0].vertices[:, 1].max() == pytest.approx((coarse["index"] * (1 + coarse["error"])).max())
    np.testing.assert_array_equal(line(figure.axes[0], "not converged"), [sizes, coarse["index"]])
    assert legend(figure) == ["± error", "not converged"]
    assert legend(plot(coarse, output="impedance")) == ["not converged"]
    assert not legend(plot(solve("holey-static", **CELL, size=sizes, tolerance=1e-4)))


def test_text_and_lists_are_axes_too():
    samples = np.linspace(0, 1, 9).tolist()
    found = solve("modulated-scalar", **SURFACE, frequency=28, profile=["cosine", samples, [*samples, 0]])
    (axes,) = plot(found, output="attenuation").axes
    np.testing.assert_array_equal(line(axes)[1], found["attenuation"])
    assert len({label.get_text() for label in axes.get_xticklabels()}) == 3
    assert axes.lines[0].get_linestyle() == "None"
    np.testing.assert_array_equal(
        line(plot(found, output="index", profile=[samples, "cosine"]).axes[0])[1], found["index"][[1, 0]]
    )


@pytest.mark.parametrize(("kind", "point"), [("curves", {"depth": 1}), ("map", {}), ("polar", {"depth": 1})])
def test_a_slice_with_no_values_says_why(cells, kind, point):
    angle = {} if kind == "polar" else {"angle": 0}
    figure = plot(cells, kind=kind, size=4.2 if kind == "polar" else [4, 4.4], gap=0.1, **point, **angle)
    assert legend(figure) == ["invalid geometry"]
    assert figure._repr_png_().startswith(b"\x89PNG")


def test_datasets_from_sel_and_lookup(cells):
    point, sizes = {"depth": 1, "gap": 0.15, "angle": 0}, [2, 2.4, 2.8]
    expected = cells.lookup(size=sizes, **point)
    for dataset in (cells.dataset.sel(size=sizes, **point), cells.lookup(size=sizes[::-1], **point)):
        figure = plot(dataset)
        np.testing.assert_array_equal(line(figure.axes[0]), [sizes, expected["index"]])
        assert "gap = 0.15 mm" in figure.get_supxlabel()
    assert spans(plot(expected.where(expected["size"] > 2)).axes[0], "undefined") == [(2, 2.2)]
    with pytest.raises(InputError, match="no grid"):
        plot(cells.lookup(size=sizes, depth=[1, 1.5, 2], gap=0.1, angle=0))
    with pytest.raises(InputError, match="Table or a Dataset"):
        plot(expected["index"])


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("", "Hold more of them, like angle=0,"),
        ("index=1.3", "Draw it with --output index, or use find"),
        ("depth=1 output=indx kind=curves", "Did you mean 'index'"),
        ("size=3 depth=1 gap=0.1 angle=0", "Leave out one of size, depth, gap, angle"),
        ("size=3 depth=1 gap=0.1 --output eps_eff", "eps_eff does not depend on angle"),
        ("dept=1", "Did you mean 'depth'"),
        ("depth=9", "outside the table"),
        ("depth=1 period=5", "period is fixed at 4 mm"),
        ("depth=1 size=2:3:1e-9", "larger step"),
        ("depth=1 --output indx", "Did you mean 'index'"),
        ("depth=1 --kind pie", "Choose from: curves, map"),
        ("depth=1 --kind dispersion", "drawn over frequency"),
        ("depth=1 --kind leaky", "needs the output attenuation"),
        ("depth=1 gap=0.1 angle=0 --kind map", "two axes of numbers"),
        ("depth=1 --out a.jpg", ".png, .svg or .pdf"),
        ("depth=1 --out file/a.png", "is a file"),
        (f"depth=1 --out {'a' * 300}.png", "cannot be written"),
    ],
)
def test_bad_input_names_its_cause(atlas, tmp_path, monkeypatch, words, message):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "file").touch()
    done = invoke("plot", "cells", *words.split(), "--catalog", atlas)
    assert (done.exit_code, done.stdout) == (2, "")
    assert message in done.stderr
    assert [path.name for path in tmp_path.iterdir()] == ["file"]


def test_the_example_of_axes_to_hold_is_enough():
    axes = dict.fromkeys(("size", "depth", "gap", "period"), range(17)) | {"angle": [0, 45]}
    table = as_stored(made_up(axes, {"index": lambda *values: 1}, chunk=17))
    for kind, fewest in ((None, 2), ("curves", 3), ("polar", 4)):
        with pytest.raises(InputError) as refusal:
            choose(table, {}, None, kind, "cubic")
        point = dict(re.findall(r"(\w+)=(\d+)", str(refusal.value)))
        assert (choose(table, point, None, kind, "cubic").kind, len(point)) == (kind or "map", fewest)


def test_the_example_redraws_the_pictures_of_the_docs(tmp_path, monkeypatch):
    def coarse(solver, **parameters):
        most = 3 if solver == "holey-bands" else 5
        arrays = {n: np.linspace(v[0], v[-1], most) for n, v in parameters.items() if isinstance(v, np.ndarray)}
        return solve(solver, tolerance=0.05, **parameters | arrays)

    root = Path(__file__).parents[2]
    monkeypatch.setattr("lensatlas.solvers.solve", coarse)
    runpy.run_path(root / "examples" / "plots.py")["main"](tmp_path)
    shown = re.findall(r"pictures/(\S+png)", (root / "docs" / "plots.md").read_text(encoding="utf-8"))
    assert sorted(path.name for path in tmp_path.iterdir()) == sorted(shown)


def test_the_command_writes_each_format(atlas, cells, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    words = ["plot", f"cells@{cells.version}", "depth=1100um", "angle=0", "--catalog", atlas]
    report = json.loads(invoke(*words, "--json").stdout)
    assert (report["path"], report["kind"], report["along"], report["curves"]) == (
        "cells.png",
        "curves",
        ["size"],
        "gap",
    )
    assert (tmp_path / "cells.png").read_bytes().startswith(b"\x89PNG")
    invoke(*words, "--out", "new/a.PDF")
    assert (tmp_path / "new" / "a.PDF").read_bytes().startswith(b"%PDF")
    with rc_context({"svg.fonttype": "none"}):
        invoke(*words, "--out", "a.svg")
    assert f"cells: {DESCRIPTION[:-1]}" in ET.parse(tmp_path / "a.svg").getroot().itertext()
