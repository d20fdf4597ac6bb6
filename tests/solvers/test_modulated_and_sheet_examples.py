"""The example spec of each printed-surface solver builds into a table, and is the one that its docs page shows."""

import re
import tomllib
from pathlib import Path

import pytest
import xarray as xr
from local_tables import write_table

from lensatlas.solvers import Status, solve

ROOT = Path(__file__).parents[2]


@pytest.mark.parametrize("example", ["complementary-sheets", "leaky-surface", "circular-antenna", "printed-patches"])
def test_example(example, tmp_path):
    text = (ROOT / "examples" / f"{example}.toml").read_text(encoding="utf-8")
    spec = tomllib.loads(text)
    stored = write_table(
        tmp_path, spec | {"block": {"period" if "modul" in spec["solver"] else "spacing": 7}}
    ).dataset.load()
    direct = solve(spec["solver"], **spec["parameters"])
    xr.testing.assert_allclose(stored[list(direct)], direct, rtol=1e-8, atol=1e-11)
    assert (stored["status"] == Status.OK).mean() > 0.7
    assert (stored["status"] != Status.FAILED).all()

    page = (ROOT / "docs" / f"{spec['solver']}.md").read_text(encoding="utf-8")
    assert text in page
    for snippet in re.findall(r"```python\n(.*?)```", page, re.S):
        exec(snippet, {})
