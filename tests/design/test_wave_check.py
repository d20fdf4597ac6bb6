"""The wave solver against series solutions, and the check of a whole lens."""

import json

import numpy as np
import pytest
from local_tables import holey_spec, write_table
from scipy.special import h2vp, hankel2, jv, jvp

from lensatlas.design import design_lens
from lensatlas.design.beam import beam_figures
from lensatlas.design.helmholtz import VACUUM, solve_wave

K, DEGREES = 2 * np.pi, np.arange(0.0, 360, 3)


@pytest.mark.parametrize(("eps", "mu"), [(2.1, 1), (0.8, 2.2)])
def test_a_line_source_beside_a_cylinder(eps, mu):
    radius, distance, orders = 1.2, 1.73, np.arange(-30, 31)[:, None]
    outer, inner, ratio = K * radius, K * radius * np.sqrt(eps * mu), np.sqrt(eps / mu)
    within, slope = jv(orders, inner), ratio * jvp(orders, inner)
    scattered = (slope * jv(orders, outer) - within * jvp(orders, outer)) * hankel2(orders, K * distance)
    scattered /= within * h2vp(orders, outer) - slope * hankel2(orders, outer)

    def cylinder(x, y):
        return np.where((np.hypot(x, y) < radius)[..., None], [eps, mu, mu, 0], VACUUM)

    wave = solve_wave(cylinder, (-1.5, 2, -1.5, 1.5), K, 1 / 36, [(distance + 0j, 1)])
    turn = np.radians(DEGREES)
    far = np.exp(1j * K * distance * np.cos(turn)) + (scattered * 1j**orders * np.exp(1j * orders * turn)).sum(axis=0)
    assert np.abs(wave.far_field(DEGREES) - far).max() < 0.03 * np.abs(far).max()
    z = wave.x[3] + 1j * wave.y
    series = (scattered * hankel2(orders, K * np.abs(z)) * np.exp(1j * orders * np.angle(z))).sum(axis=0)
    near = -0.25j * (hankel2(0, K * np.abs(z - distance)) + series)
    assert np.abs(wave.field[3] - near).max() < 0.03 * np.abs(near).max()


def test_a_tensor_medium_that_a_change_of_coordinates_makes_is_invisible():
    def twisted(x, y):
        """The image of vacuum under a turn by an angle that depends on r."""
        r, phi = np.hypot(x, y), np.arctan2(y, x)
        shear, cos, sin = np.where(r < 1.5, r * np.sin(np.pi * r / 1.5) ** 2, 0), np.cos(phi), np.sin(phi)
        along, across = (cos - shear * sin, sin + shear * cos), (-sin, cos)
        return np.stack(
            [1 + 0 * r, *(along[i] * along[j] + across[i] * across[j] for i, j in ((0, 0), (1, 1), (0, 1)))], -1
        )

    wave = solve_wave(twisted, (-2, 1.6, -1.6, 1.6), K, 1 / 30, [(-1.8 + 0j, 1)])
    assert np.abs(wave.far_field(DEGREES) - np.exp(-1.8j * K * np.cos(np.radians(DEGREES)))).max() < 0.04


def test_beam_figures_of_a_uniform_aperture():
    degrees = np.arange(-900, 901) / 10
    figures = beam_figures(degrees, 20 * np.log10(np.abs(np.sinc((degrees - 12.34) / 5))))
    assert (figures["beam_angle"], figures["beam_width"], figures["side_lobe"]) == pytest.approx(
        (12.34, 4.43, -13.26), abs=0.01
    )


def test_a_full_wave_luneburg_lens_makes_the_ideal_beam(tmp_path):
    cell = {"period": 3, "size": np.linspace(0.5, 2.3, 7), "depth": 1, "gap": 0.07, "frequency": 24, "angle": 30}
    table = write_table(tmp_path, holey_spec(solver="holey-fullwave", **cell))
    good, poor = (
        design_lens("luneburg", table, radius=36, check=True, **options)
        for options in ({"out": tmp_path / "out", "step": False}, {"drills": [1.0]})
    )
    beams = json.loads(good.attrs["report"])["check"]
    for name in ("realised", "ideal"):
        assert beams[name]["beam_angle"] == pytest.approx(30, abs=0.3)
        assert beams[name]["beam_width"] == pytest.approx(np.degrees(0.886 * 12.49 / 72), rel=0.1)
    assert beams["realised"]["directivity"] == pytest.approx(beams["ideal"]["directivity"], abs=0.5)
    assert poor["directivity"].sel(lens="realised").max() < beams["ideal"]["directivity"] - 3
    assert {"check.png", "pattern.csv", "field.npz"} < {path.name for path in (tmp_path / "out").iterdir()}
