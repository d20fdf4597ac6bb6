"""The tutorial and the new solver work as printed, the reference is current, the links hold, and the examples build."""

import re
import runpy
import sys
import tomllib
from pathlib import Path

import numpy as np
import pytest
from local_tables import write_table
from manual_pages import ROOT, blocks, commands
from processes import invoke

from lensatlas import solvers
from lensatlas.catalog import open_catalog
from lensatlas.catalog.spec import read_spec
from lensatlas.solvers import Status, registry

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
README = (ROOT / "README.md").read_text(encoding="utf-8")
# The README's own test builds those that it names, whole.
SPECS = [path for path in sorted((ROOT / "examples").glob("*.toml")) if f"build examples/{path.name}" not in README]
NUMBER = r"-?\d[\d,]*(?:\.\d+)?"


def after(shown, output):
    """What follows the line that starts as the shown one does. Numbers must agree to their last digit or to 0.2 %."""
    pattern = f"({NUMBER})".join(map(re.escape, re.split(NUMBER, " ".join(shown.split()))))
    found = re.search(f"(?m)^{pattern}.*", re.sub(" +", " ", output))
    assert found, f"{shown!r} is not in:\n{output}"
    for kept, fresh in zip(re.findall(NUMBER, shown), found.groups(), strict=True):
        digit = 10.0 ** -len(kept.partition(".")[2]) if "." in kept else 0
        kept, fresh = (float(number.replace(",", "")) for number in (kept, fresh))
        assert fresh == pytest.approx(kept, rel=2e-3, abs=1.01 * digit), f"{shown!r} is now {found[0]!r}"
    return found.string[found.end() :]


def test_tutorial(tmp_path, prefect_server, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    spec, output, steps = Path("lens-cells.toml"), "", blocks("docs/tutorial.md")
    for (language, text), (_, following) in zip(steps, [*steps[1:], ("", "")], strict=True):
        if language == "toml" and not spec.exists():
            spec.write_text(text)
        elif language == "toml":  # one changed line
            spec.write_text(re.sub(rf"(?m)^{text.split()[0]} =.*\n", text, spec.read_text()))
        elif language == "python":
            capsys.readouterr()
            exec(text, {})
            output = capsys.readouterr().out
        elif language == "text":
            for line in text.splitlines():
                output = after(line, output)
        else:
            output = ""
            for words in commands(text):
                done = invoke(*words)
                assert done.exit_code == (2 if following.startswith("Error:") else 0), done.output
                output += done.output
    named = set(re.findall(r"`([\w/]+\.(?:png|dxf|json))`", (ROOT / "docs" / "tutorial.md").read_text("utf-8")))
    assert named
    assert not [name for name in named if not Path(name).is_file()]
    assert "pinned" in output


def test_adding_a_solver(tmp_path, scheduler, monkeypatch, request):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(solvers, "__path__", [*solvers.__path__, str(tmp_path)])
    request.addfinalizer(registry._load.cache_clear)
    for module in ("corrugated", "corrugated.surface"):
        request.addfinalizer(lambda module=module: sys.modules.pop(f"lensatlas.solvers.{module}", None))
    files = {"python": Path("corrugated/surface.py"), "toml": Path("deploy/specs/grooves.toml")}
    for language, text in blocks("docs/adding-a-solver.md"):
        if language in files:
            files[language].parent.mkdir(parents=True)
            files[language].write_text(text, encoding="utf-8")
        elif language == "text":
            monkeypatch.setitem(registry.MODULES, *re.findall('"(.*?)"', text))
        else:
            for words in commands(text):
                # Only a worker in this process knows the new solver.
                done = invoke(*words, *["--scheduler", scheduler] * (words[0] == "build"))
                assert done.exit_code == 0, done.output

    eighth_wave = open_catalog("atlas")["grooves"].lookup(depth=299.792458 / 28 / 8, frequency=28)
    assert float(eighth_wave["index"]) == pytest.approx(np.hypot(1, 0.5), rel=1e-5)
    statuses = solvers.solve("corrugated", period=1, width=[0.5, 1], depth=2, frequency=[30, 40])["status"]
    assert statuses.values.tolist() == [[Status.OK, Status.NO_MODE], 2 * [Status.INVALID_GEOMETRY]]
    assert "| `width` | width of a groove | mm | above 0 | required |" in reference()


def reference():
    return runpy.run_path(str(ROOT / "docs" / "reference.py"))["page"]()


def test_reference_is_current():
    assert (ROOT / "docs" / "reference.md").read_text(encoding="utf-8") == reference(), "Run make reference."


def prose(page):
    return re.sub(r"(?ms)^```.*?^```", "", page.read_text(encoding="utf-8"))


def links(page):
    """The file and the anchor of each relative link and picture."""
    for target in re.findall(r"\]\(([^)\s]+)\)", re.sub("`[^`]*`", "", prose(page))):
        if not re.match(r"\w+:", target):
            name, _, anchor = target.partition("#")
            yield (page.parent / name).resolve() if name else page, anchor


def anchors(page):
    """As GitHub makes them from the headings."""
    headings = re.findall(r"(?m)^#+ (.*)", prose(page))
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.relative_to(ROOT).as_posix())
def test_links_hold(page):
    broken = [link for link in links(page) if not link[0].exists() or (link[1] and link[1] not in anchors(link[0]))]
    assert not broken


def test_readme_lists_every_page():
    assert {path.resolve() for path in (ROOT / "docs").glob("*.md")} <= {path for path, _ in links(PAGES[0])}


@pytest.mark.parametrize("path", SPECS, ids=lambda path: path.stem)
def test_example_builds_at_the_ends_of_its_axes(path, tmp_path):
    spec = tomllib.loads(path.read_text(encoding="utf-8"))
    spec["parameters"] |= {name: axis[[0, -1]].tolist() for name, axis in read_spec(path).grid.axes.items()}
    table = write_table(tmp_path, spec)
    assert table.name == path.stem
    assert set(table.info()["statuses"]) - {"no_mode", "stopband"} == {"ok"}
