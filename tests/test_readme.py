"""The README's spec, commands and Python run as printed."""

import re
import shlex
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import ezdxf
import numpy as np
from processes import run

from lensatlas.solvers import solve

ROOT = Path(__file__).parent.parent
BLOCKS = re.findall(r"```(\w+)\n(.*?)```", (ROOT / "README.md").read_text(encoding="utf-8"), re.S)


def test_readme_runs(tmp_path, prefect_server):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    examples = {path.read_text(encoding="utf-8") for path in (ROOT / "examples").glob("*.toml")}
    for language, text in BLOCKS:
        if language == "toml":
            assert text in examples
        elif language == "python":
            subprocess.run([sys.executable, "-c", text], cwd=tmp_path, check=True)
        else:
            for words in (shlex.split(line, comments=True) for line in text.splitlines()):
                if words[0] == "lensatlas":
                    done = run(*words[1:], cwd=tmp_path)
                    assert done.returncode == 0, done.stderr
    assert_luneburg(tmp_path / "luneburg" / "holes.dxf")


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
