"""Holes of any cross-section against finite elements, the fast paths, and symmetries."""

import numpy as np
import pytest
from local_tables import holey_spec, write_table
from random_cells import assert_honest, random_cell
from reference_rows import reference_rows, row_name

from lensatlas.solvers import InputError, Status, solve
from lensatlas.solvers.holey.section import elements

CELL = {"period": 4, "depth": 1.5, "gap": 0.3}
BOX = {"shape": "polygon", "vertices": [[0, 0], [3, 0], [3, 3], [0, 3]]}
ELL = np.array([[0, 0], [3.2, 0], [3.2, 1.2], [1.4, 1.2], [1.4, 2.4], [0, 2.4]])
ROWS = [row for row in reference_rows("holey-static", "index") if row[0]["shape"] in ("ellipse", "triangle")]
TWINS = [
    (BOX, {"shape": "square", "size": 3}),
    ({"shape": "ellipse", "size_x": 3.2, "size_y": 3.2 + 1e-9}, {"shape": "circle", "size": 3.2}),
    ({"shape": "square", "size": 3.2, "corner_radius": 1.6}, {"shape": "circle", "size": 3.2}),
]


def static(**parameters):
    return solve("holey-static", **CELL | parameters)


@pytest.mark.parametrize(("cell", "answer"), ROWS, ids=row_name)
def test_finite_element_values(cell, answer):
    result = solve("holey-static", **cell)
    assert result["status"] == Status.OK
    assert abs(float(result["index"]) / answer["index"] - 1) <= result["error"] + answer["uncertainty"]
    for name in ("eps_eff", "mu_xx", "mu_yy", "mu_xy"):
        assert float(result[name]) == pytest.approx(answer[name], rel=1e-3, abs=1e-3 * (name == "mu_xy"))


@pytest.mark.parametrize(("general", "fast"), TWINS)
def test_general_path_meets_the_fast_paths(general, fast):
    for solver, point in [("holey-static", {"angle": 30}), ("holey-fullwave", {"frequency": 22, "angle": 30})]:
        found, known = (solve(solver, **CELL, **cell, **point) for cell in (general, fast))
        assert found["status"] == Status.OK
        assert float(found["index"]) == pytest.approx(float(known["index"]), rel=1e-3)


def test_bands_attenuation_and_stopband_meet_the_fast_path():
    for solver, output, point in [
        ("holey-bands", "frequency", {"phase_x": 100, "phase_y": -40, "band": [1, 2, 3]}),
        ("holey-fullwave", "attenuation", {"frequency": 38, "angle": 45}),
        ("holey-stopband", "upper_edge", {}),
    ]:
        found, known = (solve(solver, **CELL | {"gap": 0.5}, **cell, **point)[output] for cell in TWINS[0])
        np.testing.assert_allclose(found, known, rtol=5e-3 if output == "attenuation" else 1e-3)
        assert (known > 0).all()


def test_error_is_honest_against_the_fast_paths():
    errors, stated = [], []
    for seed in [seed for seed in range(36) if seed % 3 != 1]:
        cell = random_cell(seed)
        general = {"shape": "square", "corner_radius": cell["size"] / 2} if seed % 3 else {"rotation": 1e-7}
        found, known = (
            solve("holey-static", **cell | general, tolerance=2e-3),
            solve("holey-static", **cell, tolerance=1e-4),
        )
        errors.append(abs(float(found["index"] / known["index"]) - 1))
        stated.append(float(found["error"] + known["error"]))
    assert_honest(errors, stated)


@pytest.mark.parametrize(("size", "symmetry"), [(3.4, "glide"), (3.7, "mirror")])
def test_thin_walls_are_within_the_error_too(size, symmetry):
    """The errors of eps_eff and mu cancel in the index, so each is checked by itself."""
    cell = {"shape": "square", "period": 4, "size": size, "depth": 2, "gap": 0.3, "symmetry": symmetry}
    found = solve("holey-static", **cell, rotation=1e-7, tolerance=2e-3)
    known = solve("holey-static", **cell, tolerance=1e-5)
    assert found["status"] == Status.OK
    for name, share in (("index", 1), ("eps_eff", 2), ("mu_xx", 2)):
        assert abs(found[name] / known[name] - 1) <= share * found["error"]


def test_turning_swaps_the_axes_and_mirroring_flips_mu_xy():
    turned = static(shape="polygon", vertices=ELL, rotation=[0, 90], angle=[20, 110])
    mirrored = static(shape="polygon", vertices=ELL * [1, -1], angle=-20)
    first, second = turned.isel(rotation=0, angle=0), turned.isel(rotation=1, angle=1)
    assert abs(first["mu_xy"]) > 0.02
    for name, other, sign in [("mu_xx", "mu_yy", 1), ("mu_xy", "mu_xy", -1), ("index", "index", 1)]:
        assert float(second[other]) == pytest.approx(sign * float(first[name]), abs=1e-4)
        assert float(mirrored[name]) == pytest.approx(sign * float(first[name]), abs=1e-3)
    assert float(second["principal_angle"]) == pytest.approx(float(first["principal_angle"] + 90) % 180, abs=0.1)


def test_principal_values_are_the_extremes_over_angle():
    result = static(shape="ellipse", size_x=3.6, size_y=1.8, rotation=[45, 120], angle=np.arange(0, 180, 0.25))
    np.testing.assert_allclose(result["index"].max("angle"), result["index_max"], rtol=1e-5)
    np.testing.assert_allclose(result["index"].min("angle"), result["index_min"], rtol=1e-5)
    np.testing.assert_allclose(result["index"].idxmax("angle"), result["principal_angle"], atol=0.2)
    # A slot cuts the currents of a wave that travels across it.
    assert float(result["principal_angle"][0]) == pytest.approx(135, abs=0.1)


def test_hole_without_a_centre_is_reciprocal_and_has_the_static_limit():
    cell = CELL | {"shape": "triangle", "size": 3, "rotation": 20}
    wave = solve("holey-fullwave", **cell, frequency=[0, 25], angle=[10, 100])
    np.testing.assert_allclose(wave["index"][0], static(**cell, angle=[10, 100])["index"], rtol=5e-4)
    phase = 360 * 25 / 299.792458 * 4 * float(wave["index"][1, 1]) * np.exp(1j * np.deg2rad(100))
    backward = solve("holey-bands", **cell, phase_x=-phase.real, phase_y=-phase.imag)
    assert float(backward["frequency"]) == pytest.approx(25, rel=2e-4)


def test_outline_is_meshed_once_however_it_is_typed():
    elements.cross_section.cache_clear()
    plain = static(**BOX, size=[0.5, 0.6], rotation=[0, 30], tolerance=1e-2)
    retyped = static(
        shape="polygon", vertices=[[7, 3], [7, 0], [5, 0], [4, 0], [4, 3], [7, 3]], size=0.5, tolerance=1e-2
    )
    assert float(retyped["index"]) == pytest.approx(float(plain["index"][0, 0]), rel=1e-12)
    assert elements.cross_section.cache_info().misses == 1


def test_what_fits_the_lattice():
    slots = static(shape="rectangle", size_x=4.8, size_y=0.8, rotation=[0, 45], tolerance=1e-2)
    assert slots["status"].values.tolist() == [Status.INVALID_GEOMETRY, Status.OK]
    for cell in [
        {"shape": "square", "size": 3, "rotation": 45},
        {"shape": "square", "size": 3, "corner_radius": 1.51},
        {"shape": "ellipse", "size_x": 4, "size_y": 1},
        {"shape": "triangle", "size": 1e6},
    ]:
        assert static(**cell)["status"] == Status.INVALID_GEOMETRY
    assert static(shape="triangle", size=0)["index"] == 1


@pytest.mark.parametrize(
    ("cell", "words"),
    [
        ({"vertices": [[0, 0], [2, 2], [2, 0], [0, 2]]}, "crosses or touches itself"),
        ({"vertices": [[0, 0], [1, 1], [2, 2]]}, "no area"),
        ({"vertices": [[1, 1]] * 4}, "no area"),
        ({"vertices": [[np.cos(t / 40), np.sin(t / 40)] for t in range(240)]}, "limit of 200"),
        ({"size": 1}, "go together"),
        (BOX | {"method": "modal"}, "closed form"),
        ({"shape": "square", "size": 2, "rotation": 30, "method": "modal"}, "closed form"),
        ({"shape": "square", "size": 2, "corner_radius": 0.1, "method": "modal"}, "closed form"),
        ({"shape": "circle", "size": 2, "corner_radius": 0.1}, "has none"),
        ({"shape": "ellipse", "size": 2, "corner_radius": 0.1}, "the ellipse has none"),
    ],
)
def test_bad_outline_is_refused_with_the_reason(cell, words):
    with pytest.raises(InputError, match=words):
        static(**{"shape": "polygon"} | cell)


def test_outlines_and_rotations_are_axes_of_a_table(tmp_path):
    outlines = [BOX["vertices"], ELL.tolist()]
    spec = holey_spec(**CELL, shape="polygon", size=0.8, vertices=outlines, rotation=[0, 10]) | {"tolerance": 1e-2}
    found = write_table(tmp_path, spec).lookup(vertices=ELL, rotation=10)
    direct = static(shape="polygon", size=0.8, vertices=ELL, rotation=10, tolerance=1e-2)
    assert float(found["mu_xy"]) == pytest.approx(float(direct["mu_xy"]), abs=1e-9)
