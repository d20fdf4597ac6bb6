"""`holey-fullwave` and its functions against references, the other holey solvers, and Maxwell's equations."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from local_tables import holey_spec, write_table
from random_cells import assert_honest, random_cell
from reference_rows import reference_rows, row_name
from scipy.special import jnp_zeros

from lensatlas.solvers import InputError, Status, solve
from lensatlas.solvers.holey import gap_field, static_limit
from lensatlas.solvers.holey.wave import setting

C = 299.792458
SQUARE = {"shape": "square", "period": 4, "size": 3, "depth": 1.5, "gap": 0.1}
CIRCLE = {"shape": "circle", "period": 4, "size": 3.2, "depth": 2, "gap": 0.2, "permittivity": 3}
OBLONG = {"shape": "rectangle", "period_x": 4, "period_y": 3, "size_x": 2.4, "size_y": 2.2, "depth": 1, "gap": 0.3}


def fullwave(**parameters):
    return solve("holey-fullwave", **parameters)


@pytest.mark.parametrize("tolerance", [1e-3, 1e-4])
@pytest.mark.parametrize(("point", "answer"), reference_rows("holey-fullwave", "index"), ids=row_name)
def test_reference_values(point, answer, tolerance):
    result = fullwave(**point, tolerance=tolerance)
    if np.isnan(answer["index"]):
        assert result["status"] == Status.STOPBAND
        assert np.isnan(result["index"])
        assert result["attenuation"] > 0
    else:
        assert (result["status"], result["attenuation"]) == (Status.OK, 0)
        assert float(result["index"]) == pytest.approx(answer["index"], rel=tolerance + answer["uncertainty"])


@settings(max_examples=12)
@given(st.integers(1000, 100_000), st.floats(-180, 180), st.sampled_from([0.3, 1, 2.5]))
def test_low_frequency_limit_is_the_static_solver(seed, angle, permeability):
    cell = random_cell(seed) | {"angle": angle, "permeability": permeability}
    slow, static = fullwave(**cell, frequency=[0, 1e-3]), solve("holey-static", **cell)
    for name in ("index", "group_index"):
        assert (np.abs(slow[name] / static["index"] - 1) <= slow["error"] + static["error"]).all()
    np.testing.assert_allclose(slow["static_deviation"], 1 - static["index"] / slow["index"], atol=1e-12)


@pytest.mark.parametrize(
    ("cell", "frequency", "angle", "band"),
    [
        (SQUARE, 15, 30, 1),
        (SQUARE, 28, 0, 2),
        (CIRCLE, 30, 0, 2),
        (OBLONG, 30, 70, 1),
        (OBLONG | {"symmetry": "mirror"}, 30, 20, 1),
    ],
)
def test_bands_give_the_frequency_back(cell, frequency, angle, band):
    beta = 360 * frequency / C * float(fullwave(**cell, frequency=frequency, angle=angle)["index"])
    phase_x = beta * np.cos(np.deg2rad(angle)) * cell.get("period_x", 4)
    phase_y = beta * np.sin(np.deg2rad(angle)) * cell.get("period_y", 4)
    assert (phase_x > 180) == (band == 2)
    found = solve("holey-bands", **cell, phase_x=phase_x, phase_y=phase_y, band=band)
    assert float(found["frequency"]) == pytest.approx(frequency, rel=5e-4)


@pytest.mark.parametrize("cell", [SQUARE, CIRCLE, OBLONG])
def test_group_index_is_the_slope_of_the_wavenumber(cell):
    result = fullwave(**cell, frequency=[17.9, 18, 18.1], angle=[0, 35], tolerance=5e-4)
    beta = (result["index"] * result["frequency"]).values
    np.testing.assert_allclose(result["group_index"][1], (beta[2] - beta[0]) / 0.2, rtol=1e-3)


def test_error_is_honest_up_to_the_top(monkeypatch):
    points = []
    for seed in range(18):
        cell = random_cell(seed) | {"angle": (0, 45, 17 * seed)[seed // 3 % 3]}
        scan = fullwave(**cell, frequency=np.linspace(0.02, 1, 80) * C / cell["period_x"], tolerance=1e-2)
        top = scan["frequency"].values[np.isfinite(scan["index"].values)].max()
        points.append(cell | {"frequency": top * np.array([0.1, 0.6, 0.9, 0.98])})
    found = [fullwave(**point) for point in points]
    monkeypatch.setattr(setting, "DEGREES", (36,))
    truth = [fullwave(**point, tolerance=3e-5)["index"] for point in points]
    assert_honest([np.abs(r["index"] / t - 1) for r, t in zip(found, truth, strict=True)], [r["error"] for r in found])
    assert all((result["status"] == Status.OK).all() for result in found)


def test_point_agrees_with_its_plane():
    plane = fullwave(**SQUARE, frequency=np.arange(2.0, 33), angle=[0, 20, 45, 70, -110])
    for frequency, angle in [(4, 20), (23, 70), (30, 0), (30, 45)]:
        point, same = fullwave(**SQUARE, frequency=frequency, angle=angle), plane.sel(frequency=frequency, angle=angle)
        assert point["status"] == same["status"]
        assert not np.abs(point["index"] / same["index"] - 1) > point["error"] + same["error"]
        assert float(point["attenuation"]) == pytest.approx(float(same["attenuation"]), rel=1e-2)
    np.testing.assert_array_equal(plane["index"].sel(angle=20), plane["index"].sel(angle=-110))


@pytest.mark.parametrize("cell", [SQUARE | {"gap": 0.3}, CIRCLE, OBLONG | {"symmetry": "mirror"}])
def test_series_and_shared_depths_agree_with_single_points(cell):
    """A single point is a root of the whole system, with no series and no reduced basis."""
    axes = {"depth": [2.2, 0, 0.3, 1.5, 1.7], "frequency": np.linspace(1, 26, 26), "angle": [0, 20, 45]}
    table = fullwave(**cell | axes)
    np.testing.assert_allclose(table["index"].sel(depth=0), 1, atol=1e-6)
    for depth, frequency, angle in [(0.3, 26, 45), (1.5, 1, 0), (1.7, 13, 20), (2.2, 19, 45), (2.2, 22, 20)]:
        point = {"depth": depth, "frequency": frequency, "angle": angle}
        alone, same = fullwave(**cell | point, tolerance=3e-4), table.sel(point)
        assert alone["status"] == same["status"] == Status.OK
        assert abs(same["index"] / alone["index"] - 1) <= same["error"] + alone["error"]
        assert float(same["group_index"]) == pytest.approx(float(alone["group_index"]), rel=2e-3)
        assert float(same["static_deviation"]) == pytest.approx(float(alone["static_deviation"]), abs=1e-3)


def test_group_index_of_a_single_point_is_the_slope_too():
    below, at, above = (fullwave(**SQUARE, frequency=f, angle=20) for f in (21.95, 22, 22.05))
    slope = (22.05 * above["index"] - 21.95 * below["index"]) / 0.1
    assert float(at["group_index"]) == pytest.approx(float(slope), rel=3e-4)


def test_stopband_lies_between_the_bands_and_no_higher_band_is_the_lens_mode():
    """The edges are those of the finite elements. Near an edge, α² = (f - edge) / curvature of the band."""
    cell = SQUARE | {"gap": 0.5, "symmetry": "mirror"}
    result = fullwave(**cell, frequency=[27.7, 27.8, 34, 40.9, 41.1, 55, 70, 300, 1e6])
    assert np.isfinite(result["index"].values).tolist() == [True] + [False] * 8
    assert result["status"].values[1:].tolist() == [Status.STOPBAND] * 3 + [Status.NO_MODE] * 5
    edge, near = solve("holey-bands", **cell, phase_x=[180, 177], tolerance=1e-4)["frequency"].values
    alpha = fullwave(**cell, frequency=2 * edge - near, tolerance=1e-4)["attenuation"]
    assert float(alpha) == pytest.approx(np.deg2rad(3) / 4e-3, rel=0.03)


@pytest.mark.parametrize("nothing", [{"size": 0}, {"depth": 0}, {"size": 0.01, "shape": "circle"}])
def test_no_hole_gives_the_smooth_guide(nothing):
    result = fullwave(**SQUARE | nothing, frequency=[1, 30, 50, 120], angle=[0, 30])
    np.testing.assert_allclose(result["index"][:3], 1, atol=1e-6)
    np.testing.assert_allclose(result["group_index"][:3], 1, atol=1e-4)
    assert (result["status"][3] == Status.NO_MODE).all()


@pytest.mark.parametrize(
    ("cell", "frequency"),
    [
        (SQUARE | {"depth": 0.4, "gap": 0.3, "permittivity": 9}, C / (2 * 3 * 3)),
        (CIRCLE | {"depth": 0.4, "permittivity": 9}, C * jnp_zeros(1, 1)[0] / (np.pi * 3.2 * 3)),
        (SQUARE | {"gap": 0.5}, 34.66),  # the harmonic (-1, 0) crosses its light line near here
    ],
)
def test_cut_offs_and_light_lines_leave_no_mark(cell, frequency):
    if frequency == 34.66:
        for _ in range(6):
            frequency = C / 4 / (1 + float(fullwave(**cell, frequency=frequency)["index"]))
    result = fullwave(**cell, frequency=frequency * (1 + np.array([-1e-3, -1e-9, 0, 1e-9, 1e-3])))
    assert (result["status"] == Status.OK).all()
    np.testing.assert_allclose(result["index"][1:4], result["index"][[0, 4]].mean(), rtol=2e-5)


@pytest.mark.parametrize("cell", [OBLONG, CIRCLE])
def test_modal_method(cell):
    modal = cell | {"method": "modal", "mode_order": 6, "harmonics": 14, "angle": 25}
    result, edge = fullwave(**modal, frequency=[0, 16]), fullwave(**cell, frequency=16, angle=25, tolerance=1e-4)
    assert float(result["index"][0]) == pytest.approx(float(solve("holey-static", **modal)["index"]), rel=2e-5)
    assert 0 < abs(float(result["index"][1] / edge["index"]) - 1) <= result["error"][1] < 0.02


def test_table_has_statuses_and_look_up_does_not_cross_them(tmp_path):
    spec = holey_spec(solver="holey-fullwave", **SQUARE | {"size": [3, 4]}, frequency=np.arange(18, 29), angle=45)
    table = write_table(tmp_path, spec | {"block": {"frequency": 4}})
    found = table.lookup(size=[3, 3, 3, 4], frequency=[20.5, 25.5, 27.5, 20])
    assert found["status"].values.tolist() == [Status.OK, Status.STOPBAND, Status.STOPBAND, Status.INVALID_GEOMETRY]
    direct = fullwave(**SQUARE, frequency=[20.5, 27.5], angle=45)
    assert abs(float(found["index"][0] / direct["index"][0]) - 1) < found["error"][0]
    assert float(found["attenuation"][2]) == pytest.approx(float(direct["attenuation"][1]), rel=0.02)


def test_cell_out_of_range_is_refused():
    with pytest.raises(InputError, match="gap must be at most 10 times"):
        fullwave(**SQUARE | {"gap": 100}, frequency=1)


def test_static_limit_is_where_the_deviation_crosses():
    limit = static_limit(1, **SQUARE | {"size": [3, 4]}, angle=[0, 45])
    assert (limit["status"] == [[Status.OK], [Status.INVALID_GEOMETRY]]).all()
    there = fullwave(**SQUARE, frequency=float(limit["frequency"][0, 0]), tolerance=1e-4)
    assert float(there["static_deviation"]) == pytest.approx(0.01, abs=1.5e-4)
    ending = static_limit(60, **SQUARE, angle=45)
    top = solve("holey-bands", **SQUARE, phase_x=180, phase_y=180)["frequency"]
    assert ending["band_ends"]
    assert float(ending["frequency"]) == pytest.approx(float(top), rel=2e-3)


@pytest.mark.parametrize("cell", [OBLONG, CIRCLE | {"gap": 0.5}, OBLONG | {"symmetry": "mirror"}])
def test_gap_field_obeys_maxwell_and_the_metal(cell):
    mode, step = cell | {"frequency": 18, "angle": 25}, 1e-3
    around = np.array([-step, 0, step])
    field = gap_field(**mode, x=0.7 + around, y=0.4 + around, z=0.03 + around)
    e, h = (np.array([field[f"{kind}_{axis}"].values for axis in "xyz"]) for kind in "eh")
    k = 2 * np.pi * 18 / C

    def curl(vector):
        slopes = np.array(np.gradient(vector, step, axis=(1, 2, 3)))[..., 1, 1, 1]
        return np.array([slopes[1, 2] - slopes[2, 1], slopes[2, 0] - slopes[0, 2], slopes[0, 1] - slopes[1, 0]])

    np.testing.assert_allclose(curl(e), -1j * k * 376.7303 * h[:, 1, 1, 1], atol=1e-3)
    np.testing.assert_allclose(curl(h) * 376.7303, 1j * k * e[:, 1, 1, 1], atol=1e-3)

    period_x, period_y = cell.get("period_x", 4), cell.get("period_y", 4)
    plates = gap_field(
        **mode, x=[0, 0.7, period_x / 2], y=[0, 0.4, period_y / 2], z=[-cell["gap"] / 2, cell["gap"] / 2]
    )
    tangential = np.hypot(abs(plates["e_x"]), abs(plates["e_y"])).values
    assert tangential[2, 2, 0] < 0.01 * tangential[1, 1, 0]
    assert tangential[(2, 2, 1) if "symmetry" in cell else (0, 0, 1)] < 0.01 * tangential[1, 1, 0]

    middle = gap_field(**mode).isel(x=slice(-1), y=slice(-1))
    along = middle["x"] * np.cos(np.deg2rad(25)) + middle["y"] * np.sin(np.deg2rad(25))
    assert complex((middle["e_z"] * np.exp(1j * k * middle["index"] * along)).mean()) == pytest.approx(1, abs=2e-3)


def test_gap_field_without_a_mode_or_outside_the_gap():
    assert np.isnan(gap_field(**SQUARE, frequency=28, angle=45)["e_z"]).all()
    np.testing.assert_allclose(abs(gap_field(**SQUARE | {"size": 0}, frequency=28)["e_z"]), 1, atol=1e-4)
    with pytest.raises(InputError, match="z must lie in the gap"):
        gap_field(**SQUARE, frequency=10, z=1)
