"""Antennas against patterns that are summed here from their layouts."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from local_tables import write_table

from lensatlas.design import design_antenna
from lensatlas.solvers import InputError, solve

EXAMPLES = Path(__file__).parents[2] / "examples"
K = 2 * np.pi * 30 / 299.792458


@pytest.fixture(scope="module")
def surface(tmp_path_factory):
    return write_table(tmp_path_factory.mktemp("atlas"), EXAMPLES / "leaky-surface.toml")


@pytest.mark.parametrize(("angle", "taper", "side_lobe"), [(-25, "uniform", -13.3), (17, "cosine", -23)])
def test_the_layout_radiates_as_asked(surface, angle, taper, side_lobe):
    antenna = design_antenna(surface, beam_angle=angle, length=300, taper=taper, efficiency=0.6, reactance=430)
    cells = [
        solve("modulated-scalar", reactance=430, frequency=30, period=period, modulation=depth)
        for period, depth in zip(antenna["period"].values, antenna["modulation"].values, strict=True)
    ]
    alpha, beta = (np.repeat([float(cell[name]) for cell in cells], 20) for name in ("attenuation", "index"))
    step, alpha = 300 / alpha.size, alpha / 1000
    harmonic = K * beta - 2 * np.pi / np.repeat(antenna["period"].values, 20)
    field, theta = np.sqrt(alpha) * np.exp(-np.cumsum(alpha + 1j * harmonic) * step), angle + np.linspace(-3, 3, 301)
    pattern = np.abs(np.exp(1j * K * step * np.outer(np.sin(np.radians(theta)), np.arange(alpha.size))) @ field)
    assert theta[pattern.argmax()] == pytest.approx(angle, abs=0.1)
    assert 1 - np.exp(-2 * alpha.sum() * step) == pytest.approx(0.6, abs=0.01)
    report = json.loads(antenna.attrs["report"])
    assert report["beam_angle"] == pytest.approx(angle, abs=0.1)
    assert report["side_lobe"] == pytest.approx(side_lobe, abs=0.7)


def test_patch_gaps_make_the_modulated_reactance(tmp_path):
    table = write_table(tmp_path, EXAMPLES / "printed-patches.toml")
    options = {"beam_angle": 20, "length": 120, "taper": "exponential", "efficiency": 0.5, "out": tmp_path / "out"}
    design_antenna(table, **options, patch_gap=0.3)
    patches, sections = (pd.read_csv(tmp_path / "out" / f"{name}.csv") for name in ("patches", "sections"))
    capacitance = 8.8541878e-12 * 11.2 * 1e-3 / np.pi * -np.log(np.sin(np.pi / 2 * np.r_[0.3, patches["patch_gap"]]))
    mean, *reactance = -1 / (2 * np.pi * 30e9 * capacitance)
    swing = sections["modulation"][0] * np.cos(2 * np.pi * patches["position"] / sections["period"][0])
    np.testing.assert_allclose([reactance, patches["reactance"]], [mean * (1 + swing)] * 2, rtol=1e-6)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"beam_angle": 80}, "its beam runs from"),
        ({"length": 30}, "needs a leakage of .* Lengthen"),
        ({"length": 0.3}, "under two periods"),
        ({"efficiency": 90}, "efficiency must be at most"),
        ({"taper": "cosin"}, "Did you mean 'cosine'"),
        ({"frequency": 28}, "frequency is fixed"),
        ({"reactance": [400, 450]}, "must be one value"),
    ],
)
def test_bad_antenna_is_refused(surface, change, words):
    with pytest.raises(InputError, match=words):
        design_antenna(surface, **{"beam_angle": 20, "length": 300, "reactance": 400} | change)
