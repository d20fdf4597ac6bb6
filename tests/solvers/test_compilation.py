"""Compiled code is kept between processes, and is never that of another source."""

import ast
import json
import os
import pty
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from lensatlas.solvers import solve

ROOT = Path(__file__).parents[2]
PROGRAM = """
from lensatlas.solvers.compilation import compiled

FACTOR = 3

@compiled
def inner(x):
    return FACTOR * x

@compiled
def outer(x):
    return inner(x) + 1

print(outer(2), sum(outer.stats.cache_hits.values()))
"""


@pytest.fixture
def program(tmp_path):
    (path := tmp_path / "program.py").write_text(PROGRAM)
    return path


def run(program, stderr=subprocess.PIPE, **settings):
    """The result, and whether its code came from the disk."""
    environment = os.environ | {"NUMBA_CACHE_DIR": str(program.parent / "code")} | settings
    done = subprocess.run([sys.executable, program], env=environment, stdout=subprocess.PIPE, stderr=stderr, check=True)
    assert not done.stderr
    return tuple(map(int, done.stdout.split()))


def test_code_is_kept_until_it_is_damaged_or_its_source_changes(program):
    assert [run(program), run(program)] == [(7, 0), (7, 1)]
    for file in program.parent.glob("code/*/*"):
        stored = bytearray(file.read_bytes())
        stored[len(stored) // 2] ^= 1
        file.write_bytes(stored)
    assert [run(program), run(program)] == [(7, 0), (7, 1)]

    before = program.stat()
    program.write_text(PROGRAM.replace("FACTOR = 3", "FACTOR = 4"))
    os.utime(program, ns=(before.st_atime_ns, before.st_mtime_ns))  # as in a container's image
    assert run(program) == (9, 0)


def test_full_disk_costs_only_the_compiling(program):
    limit = "import resource, signal\nsignal.signal(signal.SIGXFSZ, signal.SIG_IGN)\n"
    program.write_text(f"{limit}resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100))\n{PROGRAM}")
    assert run(program, PYTHONDONTWRITEBYTECODE="1") == (7, 0)
    assert not list(program.parent.glob("code/*/*"))


def test_no_folder_to_write_in(program):
    (blocked := program.parent / "__pycache__").touch()
    assert run(program, NUMBA_CACHE_DIR=str(blocked), HOME=str(blocked), XDG_CACHE_HOME=str(blocked)) == (7, 0)


def test_person_is_told_of_the_wait_once(program):
    screen, terminal = pty.openpty()
    run(program, terminal), run(program, terminal)
    assert os.read(screen, 1000).count(b"Compiling") == 1
    os.close(screen), os.close(terminal)


def test_compiled_functions_use_nothing_from_our_other_files():
    """Their code is keyed by their own file, so a change elsewhere would not reach it."""
    checked = 0
    for path in (*ROOT.glob("solvers/**/*.py"), *ROOT.glob("catalog/*.py")):
        body = ast.parse(path.read_text(encoding="utf-8")).body
        imported = {name.asname or name.name for node in body if getattr(node, "level", 0) for name in node.names}
        for node in body:
            if "compiled" in map(ast.unparse, getattr(node, "decorator_list", [])):
                used = {name.id for line in node.body for name in ast.walk(line) if isinstance(name, ast.Name)}
                assert not used & imported, f"{path.name}: {node.name}"
                checked += 1
    assert checked > 10


def test_interpreter_agrees_with_the_compiled_code():
    """Python checks each index, which compiled code does not."""
    cell = {"shape": "square", "period": 4, "size": 3, "depth": 1.5, "gap": 0.5, "frequency": [9, 27, 38], "angle": 45}
    names = ["index", "group_index", "attenuation"]
    call = f"lensatlas.solvers.solve('holey-fullwave', **{cell})[{names}].to_array().values.tolist()"
    command = [sys.executable, "-c", f"import json, lensatlas.solvers; print(json.dumps({call}))"]
    printed = subprocess.run(command, env=os.environ | {"NUMBA_DISABLE_JIT": "1"}, capture_output=True, check=True)
    expected = solve("holey-fullwave", **cell)[names].to_array().values
    assert expected[2, 2] > 0
    np.testing.assert_allclose(json.loads(printed.stdout), expected, rtol=1e-5)
