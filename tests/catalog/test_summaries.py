"""What a notebook and a prompt show of a catalog and of a table."""

import xml.etree.ElementTree as ET

import pytest
from local_tables import holey_spec, write_table

from lensatlas.catalog import open_catalog

DESCRIPTION = "<script>alert(1)</script> & $x$ \\(y\\)"


@pytest.fixture
def catalog(tmp_path):
    write_table(tmp_path / "<i>", holey_spec() | {"description": DESCRIPTION})
    return open_catalog(tmp_path / "<i>")


def rows_of(html):
    page = ET.fromstring(html)
    assert not {"script", "i"} & {element.tag for element in page.iter()}
    assert "$x$" not in html
    return [["".join(cell.itertext()) for cell in row] for row in page.iter("tr")]


def test_a_table_shows_what_it_covers(catalog):
    table = catalog["cells"]
    rows = rows_of(table._repr_html_())
    for row in (["description", DESCRIPTION], ["size", "2, 2.5, 3 mm"], ["gap", "0.2 mm"], ["points", "6: 6 ok"]):
        assert row in rows
    head, size, _, fixed, outputs = (" ".join(line.split()) for line in repr(table).splitlines())
    assert head == f"<Table cells, version {table.version}: holey-static over size (3) × depth (2)>"
    assert size == "size 2, 2.5, 3 mm"
    assert "gap = 0.2 mm" in fixed
    assert outputs.startswith("outputs index, eps_eff")


def test_a_table_with_no_values_is_not_called_exact(tmp_path):
    rows = rows_of(write_table(tmp_path, holey_spec(size=[5, 6]))._repr_html_())
    assert ["error", "none estimated, for a tolerance of 0.001"] in rows


def test_a_catalog_lists_its_tables_past_a_damaged_one(catalog):
    (catalog.path / "broken").mkdir()
    (catalog.path / "broken" / "CURRENT").write_text("gone")
    html = catalog._repr_html_()
    assert rows_of(html)[1:] == [["cells", "holey-static", "6", "size × depth", catalog["cells"].version, DESCRIPTION]]
    assert "CURRENT names the version 'gone'" in "".join(ET.fromstring(html).itertext())


def test_an_empty_catalog_says_so(tmp_path):
    assert "no tables" in open_catalog(tmp_path)._repr_html_()
