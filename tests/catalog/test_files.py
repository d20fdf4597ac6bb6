"""CSV as people save it, and exports read back by other libraries."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st
from local_tables import holey_spec, write_table
from scipy.io import loadmat

from lensatlas.catalog import export, matlab
from lensatlas.catalog.csv_reading import read_sheet
from lensatlas.catalog.csv_writing import inert
from lensatlas.solvers import InputError
from lensatlas.solvers.declaration import Parameter

WANTED = {"size": Parameter("size", "", "mm"), "frequency": Parameter("frequency", "", "GHz")}


@given(
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"]),
    st.sampled_from(["\n", "\r\n", "\r"]),
    st.sampled_from([(",", "."), (";", ","), (";", "."), ("\t", ","), ("\t", ".")]),
    st.sampled_from([[], ["Sizes, as measured; größer", ""], ["size"]]),
    st.sampled_from([("size", 1), ("SIZE (µm)", 1000), (" Size [MM]", 1), ("size / cm", 0.1), ("size_um", 1000)]),
)
def test_every_way_of_saving_reads_alike(tmp_path_factory, encoding, newline, marks, title, column):
    (delimiter, decimal), (heading, factor) = marks, column
    rows = [
        ["Note", heading, "Freq [GHz]"],
        ["é", f"{2.5 * factor:g}", "28.5"],
        [""] * 3,
        ["b", f"{3 * factor:g}", "30"],
    ]
    path = tmp_path_factory.mktemp("csv") / "points.csv"
    path.write_bytes(newline.join(title + [delimiter.join(r).replace(".", decimal) for r in rows]).encode(encoding))
    sheet = read_sheet(path, WANTED)
    assert {name: values.tolist() for name, values in sheet.values.items()} == {
        "size": [2.5, 3],
        "frequency": [28.5, 30],
    }
    assert sheet.others == [("Note", ["é", "b"])]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("size,frequency\n2,5,28\n", "line 2: 3 cells under 2 headings"),
        ('size,frequency\n"1,250",28\n', "line 2: '1,250' is ambiguous"),
        ("size;frequency\n2,5;28.000\n", "'28.000' is ambiguous"),
        ("size,frequency\n2,28\n\nx,28\n", "line 4: size: cannot read 'x'"),
        ("size,frequency\n2,\n", "line 2: frequency is empty"),
        ("size (GHz)\n2\n", "wrong kind of unit"),
        ("size,Size (um)\n2,3\n", "two columns for size"),
        ("2,28\n", "no line of headings"),
        ("size\n", "no rows"),
        ('size,note\n2,"open\n3,b\n', "quotation marks"),
    ],
)
def test_a_doubtful_file_is_refused(tmp_path, text, words):
    (tmp_path / "a.csv").write_text(text)
    with pytest.raises(InputError, match=words):
        read_sheet(tmp_path / "a.csv", WANTED)


def test_units_in_a_row_of_their_own(tmp_path):
    (tmp_path / "a.csv").write_text("size,frequency（MHz）\n[um],\n２５００,28000\n", encoding="utf-8")
    assert [values.item() for values in read_sheet(tmp_path / "a.csv", WANTED).values.values()] == [2.5, 28]


def test_text_cannot_run_as_a_formula():
    for text in ("=1+1", "+A1", "-2+3", "@SUM(A1)", "\t=1", " =1"):
        assert inert(text) == "'" + text
    for text in ("-2.5", "+1e-3", "a=b", ""):
        assert inert(text) == text


@pytest.fixture(scope="module")
def table(tmp_path_factory):
    spec = holey_spec(shape=["square", "circle"], size=[2, 2.5, 3, 4.5], angle=[0, 30, 45]) | {"block": {"size": 3}}
    return write_table(tmp_path_factory.mktemp("atlas"), spec)


@pytest.mark.parametrize("selection", [{}, {"size": [2, 3, 4.5], "shape": ["circle"], "angle": [30]}])
def test_exports_read_back(table, tmp_path, monkeypatch, selection):
    for module, name in ((export, "_ROWS"), (export, "_VALUES"), (matlab, "_VALUES")):
        monkeypatch.setattr(module, name, 5)  # many slabs
    for suffix in ("csv", "nc", "mat"):
        table.export(tmp_path / f"t.{suffix}", **selection)
    expected = table.dataset.sel(selection).compute()

    with xr.open_dataset(tmp_path / "t.nc") as netcdf:
        xr.testing.assert_equal(netcdf, expected)
        assert (netcdf["size"].units, netcdf.version) == ("mm", table.version)

    rows, frame = pd.read_csv(tmp_path / "t.csv"), expected.to_dataframe().reset_index()
    for name, heading in (("size", "size (mm)"), ("shape",) * 2, ("index",) * 2, ("eps_eff",) * 2):
        np.testing.assert_array_equal(rows[heading], frame[name])
    assert (set(rows["status"]), set(rows["gap (mm)"])) == ({"ok", "invalid_geometry"}, {0.2})

    mat = loadmat(tmp_path / "t.mat")
    for name, variable in expected.data_vars.items():
        np.testing.assert_array_equal(mat[name], variable)
    assert mat["size"].ravel().tolist() == expected["size"].values.tolist()
    assert mat["units"]["zone_edge_frequency"].item() == "GHz"


def test_a_table_of_one_point(tmp_path):
    table = write_table(tmp_path, holey_spec(size=2, depth=1))
    for suffix in ("csv", "nc", "mat"):
        table.export(tmp_path / f"t.{suffix}")
    read = pd.read_csv(tmp_path / "t.csv"), xr.load_dataset(tmp_path / "t.nc"), loadmat(tmp_path / "t.mat")
    assert [each["index"].item() for each in read] == pytest.approx([float(table.lookup()["index"])] * 3)


@pytest.mark.parametrize(
    ("name", "selection", "words"),
    [
        ("t.xlsx", {}, "End its name in"),
        ("t.csv", {"size": 2.2}, "nearest are 2 and 2.5"),
        ("t.csv", {"gap": 1}, "fixed"),
    ],
)
def test_a_refused_export_loses_nothing(table, tmp_path, name, selection, words):
    (tmp_path / name).write_text("mine")
    with pytest.raises(InputError, match=words):
        table.export(tmp_path / name, **selection)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]
