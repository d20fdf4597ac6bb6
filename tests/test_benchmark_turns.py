"""The benchmarks' way to time long programs in turns."""

import json
import subprocess
import sys

import psutil
import pytest
from turns import Program, in_turns

WRITER = """
import sys, time
start = time.time()
for _ in range(100):
    with open(sys.argv[1], "a") as log:
        log.write(sys.argv[2])
    time.sleep(0.01)
print([start, time.time()], file=open(sys.argv[1] + sys.argv[2], "w"))
print([start, time.time()])
"""


def python(code, *arguments):
    return Program([sys.executable, "-c", code, *map(str, arguments)], {}, 0.2)


def test_programs_alternate_and_are_not_charged_for_each_other(tmp_path):
    seconds = in_turns(*(python(WRITER, tmp_path / "log", name) for name in "ab"))
    assert "ab" in (tmp_path / "log").read_text()
    assert "ba" in (tmp_path / "log").read_text()
    moments = [moment for name in "ab" for moment in json.loads((tmp_path / f"log{name}").read_text())]
    assert min(seconds) > 0
    assert sum(seconds) <= max(moments) - min(moments) + 0.01


def test_a_failure_leaves_no_stopped_program_behind():
    before = set(psutil.Process().children())
    with pytest.raises(subprocess.CalledProcessError):
        in_turns(python("import time; time.sleep(600)"), python("raise SystemExit(3)"))
    assert set(psutil.Process().children()) <= before
