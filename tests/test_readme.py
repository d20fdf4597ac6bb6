"""The README's spec, commands and Python run as printed."""

import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

from processes import run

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
