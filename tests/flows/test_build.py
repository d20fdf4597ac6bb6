"""The flow, on a real Prefect server and real Dask workers."""

import subprocess
import sys

import numpy as np
import pytest
from local_tables import holey_spec, write_table

from lensatlas import flows
from lensatlas.catalog import open_catalog
from lensatlas.solvers import InputError, solve

pytestmark = pytest.mark.usefixtures("prefect_server")

SPEC = holey_spec(
    angle=[90, 0, 30],
    shape="rectangle",
    size=None,
    size_x=[4.2, 3.5, 1],
    size_y=2,
    gap=np.array([0.3, 0.05, 0.1]),
    permittivity=[1, 4],
    symmetry=["mirror", "glide"],
)


def assert_equals_solve(table, spec):
    expected = solve(spec["solver"], **spec["parameters"]).reindex_like(table.dataset)
    for name, values in expected.data_vars.items():
        assert table.dataset[name].dims == values.dims
        np.testing.assert_allclose(table.dataset[name], values, rtol=1e-5 if name == "error" else 1e-10, equal_nan=True)


@pytest.mark.parametrize(
    ("workers", "block"),
    [(1, {}), (2, {"size_x": 1, "angle": 2, "symmetry": 1}), (2, {"gap": 2, "depth": 1, "permittivity": 1})],
)
def test_built_table_equals_solve(tmp_path, workers, block):
    report = flows.build(SPEC | {"block": block}, catalog=tmp_path, workers=workers)
    table = open_catalog(tmp_path)["cells"]
    assert_equals_solve(table, SPEC)
    assert (report.points, report.computed, report.version) == (216, 216, table.version)
    assert report.statuses == {"ok": 144, "invalid_geometry": 72}


@pytest.mark.parametrize("axis", [name for name, value in SPEC["parameters"].items() if np.ndim(value)])
def test_any_axis_can_be_cut(tmp_path, axis):
    assert_equals_solve(write_table(tmp_path, SPEC | {"block": {axis: 1}}), SPEC)


def test_script_without_a_main_guard_is_recorded_by_the_server(tmp_path):
    from prefect import get_client

    with get_client(sync_client=True) as client:
        before = {run.id for run in client.read_flow_runs()}
        script = f"from lensatlas.flows import build\nprint(build({holey_spec()!r}, workers=2).points)\n"
        (tmp_path / "script.py").write_text(script)
        done = subprocess.run([sys.executable, "script.py"], cwd=tmp_path, capture_output=True, text=True, timeout=300)
        assert (done.returncode, done.stdout) == (0, "6\n"), done.stderr
        assert [run.state_name for run in client.read_flow_runs() if run.id not in before] == ["Completed"]
    assert list(open_catalog(tmp_path / "atlas")) == ["cells"]


@pytest.mark.parametrize(("spec", "workers"), [(holey_spec(gap=-1), 1), (holey_spec(), 0), ("missing.toml", 1)])
def test_bad_input_writes_nothing(tmp_path, spec, workers):
    with pytest.raises(InputError):
        flows.build(spec, catalog=tmp_path / "atlas", workers=workers)
    assert not list(tmp_path.iterdir())
