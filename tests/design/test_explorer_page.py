"""The explorer page in a real browser. Every test also fails on a console error, or a request that leaves the page."""

import json
import os
import re
import shlex
import shutil
import subprocess
import sys
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from importlib import resources
from pathlib import Path
from urllib.parse import urlencode

import numpy as np
import pytest
import shapely
from local_tables import flip_bit, holey_spec, write_table
from PIL import Image
from processes import invoke

from lensatlas.catalog import open_catalog
from lensatlas.design import write_explorer
from lensatlas.design.outlines import outlines_of
from lensatlas.solvers import Status
from lensatlas.solvers.modulated.profiles import profile_of

MARKUP = "</script><script>document.title = 'ran'</script><img src=x.png> <!-- <b>$data</b> & é"
ODD_NAME = "my cells (a=1)"
CORNERS = [[[0, 0], [3, 0], [0, 2]], [[0, 0], [0, 3], [1, 3], [1, 1], [3, 1], [3, 0]]]
QUIET = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]

BROKEN_NUMBERS = """() => {
    const [walker, broken] = [document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT), []];
    while (walker.nextNode()) {
        for (const { 0: text, index } of walker.currentNode.data.matchAll(/[\\d.]+e-\\d+/g)) {
            const range = new Range();
            range.setStart(walker.currentNode, index);
            range.setEnd(walker.currentNode, index + text.length);
            if (range.getClientRects().length > 1) broken.push(text);
        }
    }
    return broken;
}"""


def steps(start, stop, num, **more):
    return {"start": start, "stop": stop, "num": num, **more}


def spec(name, solver, **parameters):
    return {"name": name, "solver": solver, "parameters": parameters}


SPECS = [
    holey_spec("holes", size=steps(1, 4.25, 14), gap=[0.05, 0.1, 0.2, 0.4], angle=[0, 45]) | {"description": MARKUP},
    holey_spec(ODD_NAME, symmetry=["glide", "mirror"], shape=["square", "circle"]),
    holey_spec("point", size=3, depth=1),
    # These holes do not fit, so nothing is solved.
    holey_spec("polygons", shape="polygon", vertices=CORNERS, size=[5, 6], depth=1),
    holey_spec("bands", "holey-bands", size=3, depth=1, phase_x=[60, 120], band=[1, 2]) | {"tolerance": 0.05},
    holey_spec("waves", "holey-fullwave", size=3, depth=1, frequency=[10, 20]) | {"tolerance": 0.05},
    holey_spec("seal", "holey-stopband", size=[0.5, 5], depth=1) | {"tolerance": 0.05},
    spec(
        "sheets",
        "sheet-pair",
        model="patch-grid",
        period=10,
        strip_width=[0.5, 1],
        spacing=steps(0.1, 50, 12, scale="log"),
        frequency=steps(1, 8, 8),
        polarization=["TM", "TE"],
    ),
    spec(
        "surface",
        "modulated-scalar",
        reactance=400,
        modulation=0.2,
        period=steps(2.8, 4.2, 15),
        frequency=30,
        profile=["cosine", [1, 0.5, -1, 0]],
    )
    | {"tolerance": 1e-3},
    spec(
        "tensor",
        "modulated-tensor",
        reactance_xx=400,
        reactance_yy=300,
        tones=[[[0.1, 7, 0]], [[0.2, 7, 0], [0.1, 3.5, 90]]],
        frequency=[29, 30],
    ),
    spec(
        "slab", "modulated-slab", permittivity=6, thickness=[0.6, 1], patch_period=1, patch_gap=0.2, frequency=[20, 30]
    ),
]
NAMES = [each["name"] for each in SPECS]


@pytest.fixture(scope="module")
def browser():
    api = pytest.importorskip("playwright.sync_api")
    if not (program := shutil.which("chromium")):
        pytest.skip("chromium is not on PATH")
    with api.sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=QUIET)


@pytest.fixture(scope="module")
def site(tmp_path_factory, browser):
    folder = tmp_path_factory.mktemp("site")
    catalog = folder / "Ada's $HOME atlas"
    for each in SPECS:
        write_table(catalog, each)
    flip_bit(write_table(catalog, holey_spec("broken")).path / "index/c/0/0", 7)
    write_explorer(folder / "atlas.html", catalog=catalog)
    shutil.copytree(resources.files("lensatlas.design.explorer.web"), folder / "web")
    (folder / "blank.html").write_text('<!doctype html><link rel="icon" href="data:,">')
    return folder


@pytest.fixture(scope="module")
def tables(site):
    return open_catalog(site / "Ada's $HOME atlas")


@pytest.fixture(scope="module")
def server(site):
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=site)) as running:
        threading.Thread(target=running.serve_forever, args=[0.02], daemon=True).start()
        yield f"http://127.0.0.1:{running.server_port}"
        running.shutdown()


@pytest.fixture(scope="module")
def tab(browser):
    tab = browser.new_context(permissions=["clipboard-read", "clipboard-write"]).new_page()
    tab.set_default_timeout(15_000)
    tab.faults, tab.requests = [], []
    tab.on("console", lambda message: message.type == "error" and tab.faults.append(message.text))
    tab.on("pageerror", lambda error: tab.faults.append(str(error)))
    tab.on("request", lambda request: tab.requests.append(request.url.partition("#")[0]))
    return tab


@pytest.fixture
def visit(tab, site):
    """Takes the fields of the address, with `at` for the marked point, and gives the freshly loaded page."""
    visited = set()

    def load(table=None, at=(), url=None, **fields):
        fields |= {f"at.{name}": value for name, value in dict(at).items()} | ({"table": table} if table else {})
        url = url or (site / "atlas.html").as_uri()
        visited.add(url.partition("#")[0])
        tab.goto("about:blank")
        tab.goto(f"{url}#{urlencode(fields)}" if fields else url)
        return tab

    tab.faults.clear()
    tab.requests.clear()
    tab.set_viewport_size({"width": 1200, "height": 900})
    yield load
    assert not tab.faults
    assert set(tab.requests) == visited


def readings(page):
    return page.eval_on_selector_all(
        "#readout data", "all => Object.fromEntries(all.map(d => [d.dataset.name, d.value]))"
    )


def assert_equal_numbers(*both):
    """To the last bit, but for the sign of zero."""
    np.testing.assert_equal(*({name: np.float64(value) + 0 for name, value in each.items()} for each in both))


def assert_reads(page, table, **point):
    read, true = readings(page), table.lookup(**point)
    assert read.pop("status") == Status(int(true["status"])).label
    assert_equal_numbers(read, {name: true[name] for name in true if name != "status"})


def run_copied(page, command, *more):
    """The page's command, split into words by a real shell."""
    line = page.text_content(f"#{command}-command")
    words = subprocess.run(["sh", "-c", f"printf '%s\\n' {line}"], capture_output=True, text=True, check=True).stdout
    program, *arguments = words.splitlines()
    result = invoke(*arguments, *more)
    assert (program, result.exit_code) == ("lensatlas", 0), result.stderr
    return result.stdout


def assert_same_csv(page):
    with page.expect_download() as download:
        page.dispatch_event("#download", "click")
    run_copied(page, "export")
    assert download.value.path().read_bytes() == Path(download.value.suggested_filename).read_bytes()


def solutions(page):
    return page.eval_on_selector_all("#solutions data", "all => all.map(d => [d.value, d.textContent])")


@pytest.mark.parametrize("name", NAMES)
def test_every_kind_of_table(visit, tables, name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    table = tables[name]
    point = {axis: entry["values"][-1] for axis, entry in table.info()["axes"].items()}
    page = visit(name, point)
    assert_reads(page, table, **point)
    assert page.locator("#cell svg").count() >= 1
    assert "NaN" not in page.inner_html("#cell") + page.inner_html("#figure")
    queried, read = json.loads(run_copied(page, "query", "--json")), readings(page)
    assert read.pop("status") == queried["status"]
    assert_equal_numbers(read, {name: queried[name] for name in read})
    assert_same_csv(page)

    page.set_viewport_size({"width": 360, "height": 700})
    page.evaluate("new Promise(done => requestAnimationFrame(() => requestAnimationFrame(() => setTimeout(done))))")
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    # Curves and a map along every axis, and then every output on a log scale.
    drawn = page.evaluate(
        """() => {
        const each = (id, act) => {
            const select = document.getElementById(id);
            if (!select) return act();
            for (const { value } of select.options) {
                select.value = value;
                select.dispatchEvent(new Event("change"));
                act();
            }
        };
        const plots = [];
        const keep = () => plots.push(document.getElementById("plot").innerHTML);
        each("x", () => each("kind", keep));
        document.getElementById("log")?.click();
        each("output", keep);
        return plots.join("");
    }"""
    )
    assert not re.search("NaN|undefined|Infinity", drawn)
    assert ("<path" in drawn) == bool(point)


def test_the_list_names_every_table_and_shows_markup_as_text(visit, tables, server):
    page = visit(url=f"{server}/atlas.html")
    assert sorted(page.locator("#cards h2").all_text_contents()) == sorted(NAMES)
    card = page.locator("#cards article", has_text="14 values").text_content()
    assert all(text in card for text in (MARKUP, tables["holes"].version, "1 to 4.25 mm", "tolerance 1e-3"))
    assert "broken is left out" in page.text_content("#notices")
    page.set_viewport_size({"width": 360, "height": 700})
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    assert page.evaluate(BROKEN_NUMBERS) == []
    page.click("#cards a:text-is('holes')")
    page.wait_for_selector("#plot svg")
    assert MARKUP in page.text_content("#heading")
    assert (page.title(), page.locator("img").count()) == ("holes · lensatlas explorer", 0)
    page.click("#commands button >> nth=0")
    page.wait_for_selector("button:text-is('Copied')")
    assert shlex.split(page.evaluate("navigator.clipboard.readText()"))[-1] == str(tables.path)
    page.go_back()
    page.wait_for_selector("#cards")


def test_by_keyboard_a_slider_moves_the_plot_the_cell_and_the_address(visit, tables):
    page = visit("holes", {"size": 2.5, "depth": 1, "gap": 0.1, "angle": 0}, x="size", y="depth")

    def tab_to(name):
        for _ in range(25):
            page.keyboard.press("Tab")
            if page.evaluate("document.activeElement.id") == name:
                return
        pytest.fail(f"Tab never reaches {name}")

    def pictures():
        return page.get_attribute(".curve.current", "d"), page.inner_html("#cell svg >> nth=1")

    before = pictures()
    tab_to("kind")
    tab_to("at-gap")
    page.keyboard.press("ArrowRight")
    assert all(old != new for old, new in zip(before, pictures(), strict=True))
    assert page.get_attribute("#at-gap", "aria-valuetext") == "0.2 mm"
    tab_to("plot")
    for key in ("ArrowRight", "ArrowRight", "ArrowUp"):
        page.keyboard.press(key)
    assert_reads(page, tables["holes"], size=3, depth=2, gap=0.2, angle=0)
    assert float(page.text_content(".headline data")) == pytest.approx(float(readings(page)["index"]), rel=1e-6)
    tab_to("target")
    page.keyboard.type("1.2")
    page.select_option("#kind", "map")
    page.check("#hold")
    assert solutions(page)
    shown = page.inner_html("#plot > svg"), page.inner_html("#solutions"), readings(page)
    page = visit(url=page.url)
    assert (page.inner_html("#plot > svg"), page.inner_html("#solutions"), readings(page)) == shown


def test_the_plot_is_true_to_its_axes_and_marks_what_has_no_value(visit, tables):
    page = visit("holes", {"size": 2.5, "depth": 2, "gap": 0.1}, x="size", y="depth")
    true = tables["holes"].lookup(size=np.arange(1, 4, 0.25), depth=2, gap=0.1, angle=0)
    points = np.array(re.findall(r"[ML]([\d.]+) ([\d.]+)", page.get_attribute(".curve.current", "d")), float)
    for column, anchor, name in ((0, "middle", "size"), (1, "end", "index")):
        labels = f"#plot text[text-anchor={anchor}]:not(.title)"
        ticks = page.eval_on_selector_all(
            labels, f"all => all.map(t => [+t.getAttribute('{'xy'[column]}'), +t.textContent])"
        )
        to_value = np.polyfit(*np.array(ticks).T, 1)
        assert np.polyval(to_value, points[:, column] + 4 * column) == pytest.approx(true[name].values, abs=1e-3)
    assert page.locator("#plot .title").all_text_contents() == ["size (mm)", "index"]
    assert "invalid_geometry" in page.text_content("#legend")
    assert "strips" not in page.text_content("#legend")

    page.select_option("#kind", "map")
    assert page.locator("#colour-bar").count() == 1
    hatched = page.locator("#plot [data-mark=invalid_geometry]").bounding_box()
    page.mouse.click(hatched["x"] + 3, hatched["y"] + hatched["height"] - 3)
    assert_reads(page, tables["holes"], size=4, depth=1, gap=0.1, angle=0)
    assert "cannot be made" in page.text_content("#cell")
    assert "No values" in visit("polygons").text_content("#plot")


@pytest.mark.parametrize(
    ("name", "at", "fields"),
    [
        ("holes", {"gap": 0.1}, {"x": "size", "y": "depth", "target": 1.4}),
        ("holes", {"size": 3}, {"x": "gap", "y": "angle", "target": 1.3}),
        ("holes", {}, {"x": "size", "y": "angle", "output": "eps_eff", "target": 0.5}),
        (ODD_NAME, {}, {"x": "size", "y": "shape", "target": 1.2}),
        ("sheets", {"frequency": 8}, {"x": "spacing", "y": "polarization", "target": 2}),
        ("surface", {}, {"x": "period", "y": "profile", "target": 1.46}),
    ],
)
def test_solutions_are_those_of_the_copied_find(visit, name, at, fields):
    page = visit(name, at, **fields)
    found = [row for row in json.loads(run_copied(page, "find", "--json")) if row["solutions"]]
    assert len(solutions(page)) == len(found) > 0
    for (value, text), row in zip(solutions(page), found, strict=True):
        assert float(value) == pytest.approx(row[fields["x"]], rel=1e-8)
        centre, spread = map(float, text.split("±"))
        assert abs(centre - row[fields["x"]]) <= spread
        if "output" not in fields:
            assert 1 <= spread / abs(row["error"] * row["index"] / row["slope"]) < 1.7
    page.dispatch_event("#solutions button >> nth=0", "click")
    assert solutions(page)[0][1] in page.text_content("#cell")


def test_words_fit_the_table(visit):
    assert "no_mode: the cell has no stopband" in visit("seal", {"size": 0.5}).text_content("#readout")
    assert "strips at the foot" in visit("sheets", {"frequency": 2}, x="spacing", y="polarization").text_content(
        "#legend"
    )
    assert visit("polygons").text_content("#at-vertices option") == "#1 [[0, 0], [3, 0], [0, 2]]"


@pytest.mark.parametrize(
    "fragment", ["%", "%E0%A4%A&=&&table", "table=holes&at.size=1e999&at.constructor=%&x=&target=%00"]
)
def test_a_corrupt_address_still_gives_a_page(visit, site, fragment):
    page = visit(url=f"{(site / 'atlas.html').as_uri()}#{fragment}")
    assert page.is_visible("#plot svg" if "holes" in fragment else "#cards")


@pytest.mark.parametrize("width", [360, 800])
def test_in_a_narrow_window_the_cell_is_next_to_the_sliders(visit, width):
    page = visit("holes")
    page.set_viewport_size({"width": width, "height": 700})
    slider, cell = (page.locator(name).bounding_box() for name in ("#at-angle", "#cell"))
    assert 0 < cell["y"] - slider["y"] < 150


def test_targets_that_have_no_answer(visit):
    page = visit("holes", target=9)
    assert "No size here gives it" in page.text_content("#solutions")
    page.fill("#target", "1,3")
    assert "plain number" in page.text_content("#solutions")
    page.select_option("#output", "principal_angle")
    assert page.is_disabled("#target")


def test_a_stale_address_falls_back_and_says_so(visit, tables):
    at = {"size": 2.6, "depth": "deep", "gap": 99, "period": 5, "gone": 1}
    page = visit("holes", at, version="old", output="<b>nothing", x="gap", y="gap", map="perhaps")
    assert_reads(page, tables["holes"], size=2.5, depth=1, gap=0.4, angle=0)
    told = page.text_content("#notices")
    assert all(text in told for text in ("another version", "<b>nothing", "Showing 2.5 mm", "Showing 4 mm", "gone"))
    assert page.input_value("#y") != page.input_value("#x") == "gap"
    page = visit("__proto__")
    assert page.is_visible("#cards")
    assert "no table named __proto__" in page.text_content("#notices")


def test_a_thinned_table_says_so_and_bridges_no_stopband_that_it_dropped(visit, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    surface = {"reactance": 400, "modulation": [0.001, 0.002], "frequency": 30, "period": steps(3, 4, 2001)}
    table = write_table(tmp_path / "atlas", spec("fine", "modulated-scalar", **surface))
    write_table(tmp_path / "other", holey_spec(size=3, depth=1))
    least = write_explorer("atlas.html", catalog="other")["bytes"]
    (entry,) = write_explorer("atlas.html", catalog="atlas", max_mb=(least + 4000) / 1e6)["tables"]
    page = visit(url=(tmp_path / "atlas.html").as_uri())
    assert f"Thinned to {entry['points_shown']} of its 4,002 points" in page.text_content("#heading")
    assert_same_csv(page)

    kept = np.array(re.search(r"period=(\S+)", page.text_content("#export-command"))[1].split(","), float)
    fine, coarse = table.dataset.sel(modulation=0.001), table.lookup(modulation=0.001, period=kept)
    stopband = fine["period"].values[fine["status"].values == Status.STOPBAND]
    assert stopband.size
    assert (coarse["status"] == Status.OK).all()
    assert page.get_attribute(".curve.current", "d").count("M") == 2

    page.select_option("#y", "")
    after = np.searchsorted(kept, stopband[0])
    page.fill("#target", repr(float(coarse["index"][after - 1 : after + 1].mean())))
    assert not [text for _, text in solutions(page) if text.startswith(f"between {kept[after - 1]:g} and")]
    page.fill("#target", repr(target := float(coarse["index"][:2].mean())))
    assert [text for _, text in solutions(page)] == [f"between {kept[0]:g} and {kept[1]:g}"]
    page.set_viewport_size({"width": 300, "height": 700})
    assert page.locator(".rows").evaluate("rows => rows.scrollWidth - rows.clientWidth") == 0
    assert kept[0] < table.find(index=target, modulation=0.001)["period"][0] < kept[1]


def test_the_example_takes_the_picture(browser, tmp_path):
    write_table(tmp_path, holey_spec("square-holes", size=[2, 2.8], depth=1.2, gap=[0.1, 0.2]))
    script = Path(__file__).parents[2] / "examples" / "explorer.py"
    subprocess.run(
        [sys.executable, script, tmp_path], env=os.environ | {"LENSATLAS_CATALOG": str(tmp_path)}, check=True
    )
    with Image.open(tmp_path / "explorer.png") as picture:
        assert 0.6 < picture.height / picture.width < 0.9


def test_the_scripts_draw_and_write_what_python_does(tab, server):
    tab.goto(f"{server}/blank.html")

    def call(module, code, argument):
        return tab.evaluate(f"async (a) => {{ const m = await import('./web/{module}.js'); return {code}; }}", argument)

    turned = {"rotation": 25, "size": 0.9}
    for cell in (
        {"shape": "ellipse", "size_x": 1, "size_y": 3, "rotation": 25},
        {"shape": "rectangle", "size_x": 3, "size_y": 1, "corner_radius": 0.4, "rotation": -10},
        {"shape": "triangle", "corner_radius": 0.1, **turned},
        *({"shape": "polygon", "vertices": json.dumps(each), "corner_radius": 0.2, **turned} for each in CORNERS),
    ):
        true = outlines_of(cell, 1).points(48)[0]
        drawn = shapely.Polygon(call("outline", "m.outlineOf(a)", cell))
        assert drawn.symmetric_difference(shapely.Polygon(np.c_[true.real, true.imag])).area < 4e-3 * drawn.area

    places = np.linspace(0.01, 9, 40)
    for profile in ("cosine", "triangle", "square", "[1.0, 0.5, -1.0]"):
        cell = {"reactance": 300, "modulation": 0.2, "period": 7, "phase": -50, "profile": profile}
        drawn = call("modulated", "a[1].map(m.componentsOf(a[0])[0].at)", [cell, places.tolist()])
        assert drawn == pytest.approx(300 * (1 + 0.2 * profile_of(profile)(places / 7 - 50 / 360)))

    numbers = [1.0, -0.0, 1e-4, 9.5e-5, 1e-7, 1.5e-12, 1e15, 1e16, 1e22, 0.1 + 0.2, float("inf")]
    assert call("csv", "a.map(m.numberCell)", numbers) == list(map(repr, numbers))
    assert call("csv", "a.map(m.textCell)", ["=1+1", " @x", 'a,"b"']) == ["'=1+1", "' @x", '"a,""b"""']
