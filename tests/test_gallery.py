"""Every gallery script runs on few points, its page is up to date, and what the pages say of the papers holds."""

import ast
import inspect
import re
import runpy
import shutil
import sys
from functools import cache
from importlib import import_module
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pytest
from numpy.testing import assert_allclose
from PIL import Image

ROOT = Path(__file__).parent.parent
GALLERY, DOCS = ROOT / "examples" / "gallery", ROOT / "docs" / "gallery"
FIGURES = {"fischer": range(4, 9), "ma": range(2, 11), "casaletti": (5, 6, 7, 10, 11, 13, 14, 17)}
SCRIPTS = [f"{paper}_{number:02}" for paper, numbers in FIGURES.items() for number in numbers]


@pytest.fixture(scope="module")
def runner():
    plt.switch_backend("agg")
    with pytest.MonkeyPatch.context() as patch:
        patch.syspath_prepend(GALLERY)
        yield import_module("redraw")


def cells(runner, script, docs):
    """The rows of the script's table: the quantity, the paper's word, and our numbers as text."""
    table = runner.find_table(runner.page_of(script, docs).read_text(encoding="utf-8"), script)[1]
    return [[cell.strip() for cell in line.split("|")[1:-1]] for line in table.splitlines()[2:]]


@pytest.fixture(scope="module")
def redrawn(runner, tmp_path_factory):
    """Redraws a script once, into a copy of its page that has lost its tables, and gives the folder."""

    @cache
    def redraw(script):
        docs = tmp_path_factory.mktemp(script)
        page = runner.page_of(script).read_text(encoding="utf-8")
        runner.page_of(script, docs).write_text(re.sub(r"(?m)(^\|.*\n)+", "|\n", page), encoding="utf-8")
        sized = "points" in inspect.signature(import_module(script).draw).parameters
        runner.redraw(script, docs, **({"points": 3} if sized else {}))
        return docs

    return redraw


@pytest.fixture(scope="module")
def ours(runner, redrawn):
    """The freshly computed numbers of a script, an array for each row."""
    return lambda script: [np.array(row[2].split(";"), float) for row in cells(runner, script, redrawn(script))]


def test_every_figure_has_its_script_and_picture(runner):
    assert sorted(SCRIPTS) == runner.SCRIPTS == sorted(path.stem for path in DOCS.glob("*.png"))


@pytest.mark.parametrize("script", SCRIPTS)
def test_page_is_up_to_date(script, runner, redrawn):
    page = runner.page_of(script).read_text(encoding="utf-8")
    (section,) = (part for part in page.split("\n## ") if part.startswith(f"Fig. {int(script[-2:])}:"))
    assert f"]({script}.png)" in section
    assert f"](../../examples/gallery/{script}.py)" in section

    with Image.open(DOCS / f"{script}.png") as kept, Image.open(redrawn(script) / f"{script}.png") as fresh:
        assert kept.size == fresh.size
        assert 800 <= kept.width <= 900
    assert (DOCS / f"{script}.png").stat().st_size < 70_000

    for kept, fresh in zip(cells(runner, script, DOCS), cells(runner, script, redrawn(script)), strict=True):
        assert kept[:2] == fresh[:2], "Run make gallery."
        # A solver may move within its tolerance, and that may turn the last digits of a difference.
        digit = 10.0 ** -len(kept[2].rpartition(";")[2].partition(".")[2])
        old, new = (np.array(row[2].split(";"), float) for row in (kept, fresh))
        slack = 0.02 if kept[0].endswith("(%)") else 0
        assert_allclose(new, old, 2e-3, slack + 1.5 * digit * (digit < 1), equal_nan=False, err_msg="Run make gallery.")


@pytest.mark.parametrize("path", sorted(GALLERY.glob("*.py")), ids=lambda path: path.stem)
def test_only_public_names_are_used(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            assert not any(alias.name.startswith("lensatlas") for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and node.module.startswith("lensatlas"):
            assert {alias.name for alias in node.names} <= set(import_module(node.module).__all__)


@pytest.mark.filterwarnings("ignore:.*non-interactive")
def test_a_script_runs_alone(runner, capsys):
    runpy.run_path(str(GALLERY / "ma_05.py"), run_name="__main__")
    assert capsys.readouterr().out in (DOCS / "ma.md").read_text(encoding="utf-8")


def test_the_runner_changes_only_the_table(runner, tmp_path):
    page = Path(shutil.copy(DOCS / "ma.md", tmp_path))
    text = page.read_text(encoding="utf-8")
    page.write_text(text.replace("| not 1 |", "| stale |"), encoding="utf-8")
    assert page.read_text(encoding="utf-8") != text
    runner.redraw("ma_05", tmp_path)
    assert page.read_text(encoding="utf-8") == text


def test_the_runner_names_what_is_missing(runner, tmp_path, monkeypatch, capsys):
    (tmp_path / "ma.md").write_text("# Nothing\n")
    with pytest.raises(ValueError, match=r"ma\.md needs the picture ma_05\.png"):
        runner.redraw("ma_05", tmp_path)
    monkeypatch.setattr(sys, "argv", ["redraw.py", "ma_99"])
    with pytest.raises(SystemExit, match="2"):
        runner.main()
    assert "no script ma_99" in capsys.readouterr().err


def test_resonant_branches_are_not_joined(runner):
    figure = import_module("ma_07").draw(points=240)
    curves = [line.get_xydata() for panel in figure.axes for line in panel.lines]
    plt.close(figure)
    branches = [curve[np.isfinite(curve[:, 0]), 0] for curve in curves if len(curve) == 240]
    assert len(branches) == 3 * 4
    assert all(beta.size > 10 and (np.diff(beta) > 0).all() for beta in branches)


def test_fischer_static_index(ours):
    converged, modal, edge, (static, wave) = ours("fischer_04")
    assert_allclose(converged, [1.54559, 1.49764, 1.07837], rtol=2e-4)  # tests/reference/holey-static.csv
    assert edge.max() < modal.max() < 0.2
    assert abs(static - wave) < 1.5e-5
    by_depth, largest, _ = ours("fischer_05")
    assert by_depth[3] - by_depth[2] < 0.1 * (by_depth[2] - by_depth[0])
    assert largest[0] > np.sqrt(2) > largest[1]
    square, slot, (truncation,) = ours("fischer_06")
    assert np.ptp(square) == 0
    assert np.ptp(slot) > 0.4
    assert 0.1 < truncation < 0.5


def test_fischer_ranges(ours):
    a, b, c, _, glide, mirror = ours("fischer_08")
    assert_allclose([*a, b[1], c[1]], [31, 58, 34, 25], atol=0.5)
    assert 12.5 < b[0] < 13.5
    assert 8.5 < c[0] < 9.5
    assert_allclose(glide[:3], 1, atol=0.25)
    assert list(mirror > 1.2 * glide) == [False, True, False, False]


def test_ma_captions(ours):
    rounded, _, as_stated, (cutoff,) = ours("ma_04")
    assert (abs(rounded - [117.4, 274, 167.7, 153.1]) < [0.05, 0.5, 0.05, 0.05]).all()
    assert (as_stated < 60).all()
    assert cutoff > 5


def test_ma_cutoffs_are_those_of_the_formulas(runner, redrawn):
    rows = [row for script in ("ma_02", "ma_07") for row in cells(runner, script, redrawn(script)) if "gives" in row[1]]
    assert len(rows) == 3
    assert all(paper.partition(" gives ")[2] == computed for _, paper, computed in rows)


def test_ma_currents(ours):
    (ratio,) = ours("ma_05")
    assert (ratio[:2] < 0.9).all()
    assert (ratio[2:] > 1.1).all()
    tm, te, fields = ours("ma_06")
    assert [*tm, *te, *fields] == 4 * [180] + 4 * [0]


def test_ma_dispersion(ours):
    tm, te, *_ = ours("ma_02")
    assert (np.diff(tm) > 0).all()
    assert (np.diff(te) < 0).all()
    for script in ("ma_03", "ma_08"):
        mixing, runaway, cutoff = ours(script)
        assert_allclose([runaway, cutoff], [mixing, mixing], rtol=0.01)
    (resonance,), _, _, split = ours("ma_07")
    assert round(resonance, 1) == 6
    assert abs(split[0]) < 0.1 < split[1] < split[2]
    for script in ("ma_09", "ma_10"):
        (near, far), _, (edge,) = ours(script)
        assert 2 * far < 0.85 * edge < near < edge


def test_casaletti_approximations(ours):
    tm, te, sines, radiating, stray = ours("casaletti_05")
    assert max(*tm, *te[:2]) < 1 < te[2]
    assert_allclose(sines, 0.3, atol=0.02)
    assert list(radiating) == [2, 2]
    assert ((stray > 0) & (stray < 2)).all()
    assert (ours("casaletti_06")[0] < 1).all()
    assert all(abs(three) < abs(five) < 5 for three, five, _ in ours("casaletti_07")[1::2])


def test_casaletti_profiles(ours):
    ratios, radiating, tm_23, tm_25, tm_30_23, tm_30_25, te_23, te_25, te_30_23, te_30_25 = ours("casaletti_10")
    assert_allclose(ratios, [(8 / np.pi**2) ** 2, (4 / np.pi) ** 2], rtol=2e-3)
    assert list(radiating) == [1, 2]
    assert abs(np.array([*tm_23, *tm_25, *te_23[:2]])).max() < 5
    assert abs(np.array([te_23[2], *te_25, *te_30_25])).min() > 10
    assert_allclose(tm_30_25, tm_30_23, atol=2)
    assert max(tm_30_23[2], te_30_23[2]) < -10


def test_first_order_sum_is_exact_for_a_shallow_modulation(runner):
    script = import_module("casaletti_10")
    for mean in script.MEANS.values():
        exact = script.modes(mean, modulation=0.02, profile=list(script.PROFILES))["attenuation"].values
        assert_allclose(script.first_order(mean, 0.02), [exact, exact], rtol=5e-3)


def test_casaletti_band_gaps(ours):
    for script, within in (("casaletti_11", 0.04), ("casaletti_14", 0.08)):
        rows = ours(script)
        for (estimate,), middles, widths in (rows[:3], rows[3:]):
            assert_allclose(middles, estimate, rtol=within)
            assert widths.argmax() == 2


def test_casaletti_tensors(ours):
    assert [row.argmax() for row in ours("casaletti_13")] == [0, 2, 1, 2]
    rise, _ = ours("casaletti_17")
    assert rise[0] > 10 * rise[1:].max() > 0
