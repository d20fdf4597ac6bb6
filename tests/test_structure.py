"""The rules that keep the packages apart, and the public names."""

import ast
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
MAY_IMPORT = {
    "solvers": set(),
    "catalog": {"solvers"},
    "flows": {"catalog", "solvers"},
    "design": {"catalog", "solvers"},
    "cli": {"flows", "design", "catalog", "solvers"},
}
# Names only ever join these lists.
PUBLIC = {
    "solvers": {"InputError", "Status", "solve"},
    "solvers.holey": {"gap_field", "static_limit"},
    "catalog": {"Catalog", "CatalogError", "Table", "open_catalog"},
    "flows": {"BuildReport", "HeldBackError", "NightlyError", "build", "nightly"},
    "design": {"design_antenna", "design_lens", "plot", "write_explorer"},
    "cli": {"main"},
}


def imported_packages(path):
    parts = ["lensatlas", *path.relative_to(ROOT).parts]
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import | ast.ImportFrom):
            base = parts[: -node.level] if getattr(node, "level", 0) else []
            for alias in node.names:
                name = ".".join(filter(None, [*base, getattr(node, "module", None), alias.name]))
                yield name.removeprefix("lensatlas.").partition(".")[0]


@pytest.mark.parametrize("package", MAY_IMPORT)
def test_imports_run_one_way(package):
    found = {name for path in (ROOT / package).rglob("*.py") for name in imported_packages(path)}
    assert found & set(MAY_IMPORT) <= MAY_IMPORT[package] | {package}
    assert bool(found & {"prefect", "dask", "distributed"}) == (package == "flows")


@pytest.mark.parametrize("package", PUBLIC)
def test_public_names(package, prefect_server):
    module = import_module(f"lensatlas.{package}")
    assert set(module.__all__) == PUBLIC[package]
    assert all(getattr(module, name).__doc__ for name in module.__all__)


STATIC_CELL = ["shape=square", "period=4", "size=3", "depth=2", "gap=0.1"]


@pytest.mark.parametrize(
    ("arguments", "unwanted"),
    [
        (["-m", "lensatlas.cli", "--help"], {"prefect", "dask", "distributed", "xarray", "zarr", "pint"}),
        (["-c", "import lensatlas.flows.block_task"], {"prefect", "xarray"}),
        (["-m", "lensatlas.cli", "solve", "holey-static", *STATIC_CELL], {"numba", "prefect", "skfem"}),
        (["-c", "from lensatlas.solvers.registry import find_solver; find_solver('holey-fullwave')"], {"numba"}),
        (["-c", "import lensatlas.design, lensatlas.cli.app"], {"matplotlib", "xarray"}),
    ],
)
def test_heavy_libraries_stay_unloaded(arguments, unwanted):
    log = subprocess.run([sys.executable, "-X", "importtime", *arguments], capture_output=True, text=True, check=True)
    loaded = {line.rpartition("|")[2].strip().partition(".")[0] for line in log.stderr.splitlines()}
    assert "numpy" in loaded
    assert not loaded & unwanted
