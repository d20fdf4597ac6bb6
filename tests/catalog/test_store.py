"""What is written, and what a reader makes of damage."""

import hashlib
import json
import warnings
from pathlib import Path

import numpy as np
import pytest
import xarray as xr
from local_tables import flip_bit, holey_spec, stage_table, write_table

from lensatlas.catalog import CatalogError, open_catalog
from lensatlas.catalog.layout import FORMAT
from lensatlas.catalog.spec import read_spec
from lensatlas.solvers import InputError, Status, solve

SPEC = holey_spec(shape=["square", "circle"], size=[4.5, 3, 2], angle=[0, 45]) | {"block": {"size": 2, "angle": 1}}
POINT = {"shape": "square", "size": 2, "depth": 1, "angle": 0}
FORMATS = Path(__file__).parents[1] / "formats"


@pytest.mark.parametrize("consolidated", [None, False])
def test_plain_xarray_opens_a_table_without_warning(tmp_path, consolidated):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        table = write_table(tmp_path, SPEC)
        plain = xr.open_zarr(table.path, consolidated=consolidated).load()
    xr.testing.assert_equal(plain, table.dataset)
    assert all({"units", "long_name"} <= set(variable.attrs) for variable in plain.variables.values())
    assert plain["status"].dtype == np.uint8
    assert plain["status"].attrs["flag_meanings"].split()[4] == "invalid_geometry"
    assert plain["eps_eff"].dims == ("shape", "size", "depth")
    assert plain["size"].values.tolist() == [2, 3, 4.5]
    assert plain["status"].sel(shape="circle", size=4.5, depth=1, angle=0) == Status.INVALID_GEOMETRY


def test_table_records_how_it_was_made(tmp_path):
    table = write_table(tmp_path, SPEC)
    assert read_spec(json.loads(table.dataset.attrs["spec"])).as_mapping() == read_spec(SPEC).as_mapping()
    assert table.info()["statuses"] == {"ok": 16, "invalid_geometry": 8}
    lines = "".join(path.read_text() for path in (table.path / "checksums").glob("*.sha256")).splitlines()
    files = {path for path in table.path.rglob("*") if path.is_file() and path.name != "metadata.sha256"}
    found = {f"{hashlib.sha256(path.read_bytes()).hexdigest()}  {path.relative_to(table.path)}" for path in files}
    assert set(lines) == found


def test_table_of_one_point(tmp_path):
    spec = holey_spec(size=3, depth=1)
    table = write_table(tmp_path, spec)
    assert float(table.lookup()["index"]) == float(solve("holey-static", **spec["parameters"])["index"])
    assert float(xr.open_zarr(table.path)["index"]) == float(table.dataset["index"])


@pytest.mark.parametrize("harm", [Path.unlink, lambda path: flip_bit(path, 12), lambda path: path.write_bytes(b"")])
@pytest.mark.parametrize("key", ["index/c/0/0/0/0", "status/c/0/0/0/0", "size/c/0", "zarr.json"])
def test_damage_is_an_error(tmp_path, harm, key):
    harm(write_table(tmp_path, SPEC).path / key)
    with pytest.raises(CatalogError, match="damaged"):
        open_catalog(tmp_path)["cells"].lookup(**POINT)
    with pytest.raises(CatalogError, match="damaged"):
        open_catalog(tmp_path)["cells"].dataset.load()


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [('"tolerance": 0.001', '"tolerance": 0.003', "damaged"), (f'"format": {FORMAT}', '"format": 99', "Upgrade")],
)
def test_changed_metadata_is_refused(tmp_path, old, new, words):
    path = write_table(tmp_path, SPEC).path / "zarr.json"
    path.write_text(path.read_text().replace(old, new))
    with pytest.raises(CatalogError, match=words):
        open_catalog(tmp_path)["cells"]


def test_check_finds_a_bad_block(tmp_path):
    _, _, staging = stage_table(tmp_path, SPEC)
    flip_bit(staging.store / "index/c/0/0/0/1", 3)
    staging.marker(2).unlink()
    assert [bool(staging.fault(number)) for number in range(4)] == [False, True, True, False]
    assert not open_catalog(tmp_path)


def test_open_table_keeps_its_version(tmp_path):
    old = write_table(tmp_path, holey_spec(gap=0.1))
    new = write_table(tmp_path, holey_spec(gap=0.5))
    assert old.version < new.version == (tmp_path / "cells" / "CURRENT").read_text().strip()
    assert (old.dataset["index"] > new.dataset["index"]).all()


def test_catalog_is_a_mapping_that_gives_hints(tmp_path):
    write_table(tmp_path, holey_spec())
    catalog = open_catalog(tmp_path)
    assert list(catalog) == ["cells"]
    assert catalog.get("../cells") is None
    with pytest.raises(InputError, match="Did you mean 'cells'"):
        catalog["cell"]
    with pytest.raises(InputError, match="no catalog"):
        open_catalog(tmp_path / "nowhere")


@pytest.mark.parametrize("number", range(1, FORMAT + 1))
def test_every_format_still_opens(number):
    table = open_catalog(FORMATS / str(number))["cells"]
    assert table.info()["format"] == number
    assert dict(table.dataset.load().sizes) == {"shape": 2, "size": 3, "angle": 2}
    assert (table.dataset["status"].sel(size=4.5) == Status.INVALID_GEOMETRY).all()
    assert float(table.lookup(shape="square", size=3, angle=0)["index"]) == pytest.approx(1.54559, rel=1e-3)
    xr.testing.assert_equal(xr.open_zarr(table.path).load(), table.dataset)
