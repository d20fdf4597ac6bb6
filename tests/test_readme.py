"""The README's spec, commands and Python run as printed."""

import shutil
import subprocess
import sys
import tomllib

import ezdxf
import numpy as np
from manual_pages import ROOT, blocks, commands
from PIL import Image
from processes import invoke, run

from lensatlas.solvers import solve


def test_readme_runs(tmp_path, prefect_server, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    examples = {path.read_text(encoding="utf-8") for path in (ROOT / "examples").glob("*.toml")}
    for language, text in blocks("README.md"):
        if language == "toml":
            assert text in examples
        elif language == "python":
            subprocess.run([sys.executable, "-c", text], check=True)
        else:
            for words in commands(text):
                if words[0] == "build":
                    done = run(*words)
                    assert done.returncode == 0, done.stderr
                else:
                    done = invoke(*words)
                    assert done.exit_code == 0, done.stderr
    assert (tmp_path / "square-holes.png").is_file()
    assert "square-holes" in (tmp_path / "atlas.html").read_text(encoding="utf-8")
    assert_luneburg(tmp_path / "luneburg" / "holes.dxf")
    assert_same_picture(tmp_path / "luneburg" / "layout.png", ROOT / "docs" / "pictures" / "lens.png")


def assert_same_picture(fresh, kept):
    """But for the pixels that a solver's tolerance or a font may move."""
    with Image.open(fresh) as new, Image.open(kept) as old:
        assert new.size == old.size, f"Copy {fresh} to {kept}."
        apart = np.abs(np.asarray(new.convert("RGB"), int) - np.asarray(old.convert("RGB"), int)).max(axis=-1)
    assert (apart > 12).mean() < 0.01, f"Copy {fresh} to {kept}."


def assert_luneburg(path):
    """The drawing's own circles, solved afresh, have the profile's index."""
    drawing = ezdxf.readfile(path)
    assert not drawing.audit().has_errors
    holes = np.array([(hole.dxf.center.magnitude, 2 * hole.dxf.radius) for hole in drawing.modelspace()])
    assert len(holes) > 2400
    holes = np.unique(holes[holes[:, 1] > holes[:, 1].min()].round(8), axis=0)  # the smallest serves the rim
    r, sizes = holes[np.linspace(0, len(holes) - 1, 16).astype(int)].T
    cell = tomllib.loads((ROOT / "examples" / "luneburg-holes.toml").read_text())["parameters"]
    index = solve("holey-fullwave", **cell | {"size": sizes, "frequency": 28, "angle": 0}, tolerance=3e-4)["index"]
    np.testing.assert_allclose(index, np.sqrt(2 - (r / 60) ** 2), rtol=2e-3)
