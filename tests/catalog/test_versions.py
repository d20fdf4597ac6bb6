"""Verify, diff, rollback, prune, locks, and reading from afar."""

import json
import os
import random
import shutil
import threading
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime, timedelta
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import pytest
import xarray as xr
from local_tables import flip_bit, holey_spec, write_table
from processes import free_port, invoke

from lensatlas.catalog import CatalogError, lock, open_catalog
from lensatlas.catalog.layout import TableFolder
from lensatlas.catalog.verification import find_damage
from lensatlas.solvers import InputError

FORMAT_1 = Path(__file__).parents[1] / "formats" / "1"


def answer(catalog, *words):
    result = invoke(*words, "--catalog", catalog, "--json")
    assert result.exit_code == 0, result.stderr
    return json.loads(result.stdout)


def test_verify_finds_any_flipped_bit_or_missing_file(tmp_path):
    path, seeded = write_table(tmp_path, holey_spec()).path, random.Random(1)
    for file in sorted(file for file in path.rglob("*") if file.is_file()):
        data = file.read_bytes()
        places = [(seeded.randrange(len(data)), seeded.randrange(8))]
        if file.name == "metadata.sha256":  # no list covers this one
            places += [(place, bit) for place in (0, 64, 65, 66, 75, len(data) - 1) for bit in range(8)]
        for place, bit in places:
            flip_bit(file, place, bit)
            assert find_damage(path), (file, place, bit)
            file.write_bytes(data)
        file.unlink()
        assert file.relative_to(path).as_posix() in find_damage(path)
        file.write_bytes(data)
    assert answer(tmp_path, "verify")[0]["ok"]
    assert answer(FORMAT_1, "verify")[0]["ok"]


def test_diff_counts_points_and_changes(tmp_path, tamper):
    write_table(tmp_path, holey_spec())
    tamper(lambda true, values, tolerance: true(values, tolerance) | ({"index": 9} if values["size"] == 3 else {}))
    write_table(tmp_path, holey_spec(size=[2.5, 3, 3.2, 3.4], gap=[0.2]) | {"block": {"size": 3}})
    found = answer(tmp_path, "diff", "cells")
    assert [found[key] for key in ("changed", "added", "removed", "compared", "beyond_errors")] == [
        ["size"],
        4,
        2,
        4,
        2,
    ]
    assert found["largest_change"]["index"] > 7
    assert found["largest_change"]["eps_eff"] == 0
    assert "size=3.0 depth=1.0" in invoke("diff", "cells", "--catalog", tmp_path).stdout


def test_rollback_and_named_versions(tmp_path):
    first, second, third = (write_table(tmp_path, holey_spec(gap=gap)) for gap in (0.1, 0.2, 0.3))
    assert answer(tmp_path, "rollback", "cells")["version"] == open_catalog(tmp_path)["cells"].version == second.version
    xr.testing.assert_equal(open_catalog(tmp_path).open("cells", third.version).dataset, third.dataset)
    assert answer(tmp_path, "info", f"cells@{first.version}")["fixed"]["gap"]["value"] == 0.1
    write_table(tmp_path, holey_spec(gap=0.4))
    assert answer(tmp_path, "rollback", "cells")["version"] == second.version  # not the one withdrawn before
    (first.path / "index/c/0/0").unlink()
    assert invoke("rollback", "cells", "--catalog", tmp_path).exit_code == 1
    assert invoke("rollback", "cells", "../x", "--catalog", tmp_path).exit_code == 2
    assert open_catalog(tmp_path)["cells"].version == second.version
    (tmp_path / "cells/CURRENT").write_text("torn")
    assert invoke("verify", "--catalog", tmp_path).exit_code == 1
    assert answer(tmp_path, "rollback", "cells", third.version)["version"] == third.version


def test_prune_spares_the_pinned_and_the_lately_replaced(tmp_path):
    names = [write_table(tmp_path, holey_spec(size=2, depth=1)).version for _ in range(5)]
    assert answer(tmp_path, "prune", "--keep", 1)[0]["removed"] == []
    history = tmp_path / "cells/HISTORY"
    events = map(json.loads, history.read_text().splitlines())
    times = ((datetime.now(UTC) - timedelta(days)).isoformat() for days in (30, 20, 10, 8, 6))
    history.write_text("".join(json.dumps(e | {"time": t}) + "\n" for e, t in zip(events, times, strict=True)))
    answer(tmp_path, "pin", "cells", names[0])
    assert answer(tmp_path, "prune", "--keep", 3, "--dry-run")[0]["removed"] == names[1:2]
    assert answer(tmp_path, "prune", "--keep", 1)[0]["removed"] == names[1:3]
    assert [entry["version"] for entry in answer(tmp_path, "versions", "cells")] == [names[0], *names[3:]]
    answer(tmp_path, "unpin", "cells", names[0])
    assert answer(tmp_path, "prune", "--keep", 1)[0]["removed"] == names[:1]


def test_second_writer_is_told_who_holds_the_table(tmp_path, prefect_server):
    from lensatlas.flows import build

    with lock.locked(TableFolder(tmp_path / "cells")), pytest.raises(CatalogError, match=f"process {os.getpid()}"):
        build(holey_spec(), tmp_path)
    assert not list(tmp_path.iterdir())


def test_holder_on_another_machine_is_judged_by_its_heartbeat(tmp_path, monkeypatch):
    folder = TableFolder(tmp_path / "cells")
    monkeypatch.setattr(lock, "BEAT_SECONDS", 0.05)
    with lock.locked(folder) as mine:
        holder = json.dumps(json.loads(mine.read_text()) | {"machine": "far", "host": "far"})
        mine.write_text(holder)
        with pytest.raises(CatalogError, match="on far"), lock.locked(folder):
            pass
    mine.parent.mkdir(parents=True)
    mine.write_text(holder)
    monkeypatch.setattr(lock, "LAPSE_SECONDS", 0.2)
    with lock.locked(folder) as taken:
        assert taken.exists()
        with pytest.raises(CatalogError, match="took over"):
            lock.require_held(mine)


def test_one_of_many_wins_a_dead_lock(tmp_path):
    (tmp_path / "cells/LOCK").mkdir(parents=True)
    (tmp_path / "cells/LOCK/dead").write_text("")
    together = threading.Barrier(8, timeout=120)

    def contend(_):
        together.wait()
        try:
            with lock.locked(TableFolder(tmp_path / "cells")):
                together.wait()
                return True
        except CatalogError:
            together.wait()
            return False

    with ThreadPoolExecutor(8) as threads:
        assert sum(threads.map(contend, range(8))) == 1


@pytest.fixture
def served(tmp_path):
    class NoListing(SimpleHTTPRequestHandler):
        def list_directory(self, path):
            self.send_error(403)

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), partial(NoListing, directory=tmp_path)) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}"
        server.shutdown()


def test_catalog_over_http(tmp_path, served):
    old, new = (write_table(tmp_path / "atlas", holey_spec("my cells", gap=gap)) for gap in (0.1, 0.2))
    catalog = open_catalog(f"{served}/atlas/")
    assert list(catalog) == ["my cells"]
    xr.testing.assert_equal(catalog["my cells"].dataset, new.dataset)
    xr.testing.assert_equal(catalog.open("my cells", old.version).dataset, old.dataset)
    point = ["query", "my cells", "size=2.2", "depth=1"]
    assert answer(f"{served}/atlas", *point) == answer(tmp_path / "atlas", *point)
    (new.path / "index/c/0/0").unlink()
    with pytest.raises(CatalogError, match="is missing"):
        catalog["my cells"].dataset.load()
    for wrong in (lambda: catalog["cells"], lambda: catalog["my cells@1"], lambda: open_catalog("nosuch://atlas")):
        with pytest.raises(InputError):
            wrong()
    with pytest.raises(CatalogError, match="Cannot read"):
        open_catalog(f"http://127.0.0.1:{free_port()}")
    assert invoke("prune", "--catalog", served).exit_code == 2


def test_catalog_with_no_index_at_other_urls(tmp_path):
    archive = shutil.make_archive(str(tmp_path / "atlas"), "zip", FORMAT_1)
    for url in (FORMAT_1.as_uri(), f"zip://::{archive}"):
        assert list(open_catalog(url)) == ["cells"]
        xr.testing.assert_equal(open_catalog(url)["cells"].dataset, open_catalog(FORMAT_1)["cells"].dataset)
