"""The nightly run, by the command and by a real Prefect worker."""

import json
import os
import subprocess
import sys
from pathlib import Path

from local_tables import flip_bit, holey_spec, spec_file, write_table
from processes import invoke, started, wait_until

from lensatlas.catalog import open_catalog
from lensatlas.catalog.spec import read_spec
from lensatlas.solvers.registry import MODULES

DEPLOY = Path(__file__).parents[2] / "deploy"


def test_night_goes_on_past_every_kind_of_trouble(tmp_path, scheduler, tamper):
    from prefect import get_client

    specs, catalog = tmp_path / "specs", tmp_path / "atlas"
    for name in ("calm", "damaged", "drifted", "new", "withdrawn"):
        spec_file(specs / f"{name}.toml", holey_spec(name))
    spec_file(specs / "bad.toml", holey_spec("bad", gap=-1))
    spec_file(specs / "twin.toml", holey_spec("calm"))
    calm = write_table(catalog, holey_spec("calm"))
    flip_bit(write_table(catalog, holey_spec("damaged")).path / "index/c/0/0", 7)
    kept = write_table(catalog, holey_spec("withdrawn", gap=0.4))
    write_table(catalog, holey_spec("withdrawn"))
    assert invoke("rollback", "withdrawn", "--catalog", catalog).exit_code == 0
    tamper(lambda true, values, tolerance: true(values | {"gap": 2 * values["gap"]}, tolerance))
    write_table(catalog, holey_spec("drifted"))
    tamper(None)

    result = invoke("nightly", specs, "--catalog", catalog, "--scheduler", scheduler, "--json")
    assert {row["name"]: row["outcome"] for row in json.loads(result.stdout)} == {
        "bad.toml": "failed",
        "calm": "unchanged",
        "damaged": "repaired",
        "drifted": "failed",
        "new": "published",
        "twin.toml": "failed",
        "withdrawn": "held",
    }
    assert result.exit_code == 1
    assert "5 of 7 tables need attention" in result.stderr
    assert [open_catalog(catalog)[table.name].version for table in (calm, kept)] == [calm.version, kept.version]
    with get_client(sync_client=True) as client:
        (run,) = (run for run in client.read_flow_runs() if run.parameters.get("directory") == str(specs))
    assert run.state_name == "Failed"


def test_good_night_prunes_and_exits_0(tmp_path, scheduler):
    spec_file(tmp_path / "specs" / "cells.toml", holey_spec())
    old, _ = write_table(tmp_path, holey_spec(gap=0.5)), write_table(tmp_path, holey_spec())
    history = tmp_path / "cells" / "HISTORY"
    history.write_text(history.read_text().replace('"time": "2', '"time": "1'))
    result = invoke("nightly", tmp_path / "specs", "--catalog", tmp_path, "--scheduler", scheduler, "--keep", 1)
    assert (result.exit_code, old.path.exists()) == (0, False)
    assert invoke("nightly", tmp_path / "cells", "--catalog", tmp_path).exit_code == 2


def test_worker_runs_the_deployment(tmp_path, prefect_server):
    from prefect import get_client
    from prefect.exceptions import ObjectNotFound

    spec_file(tmp_path / "specs" / "cells.toml", holey_spec())
    settings = os.environ | {
        "LENSATLAS_SPECS": str(tmp_path / "specs"),
        "LENSATLAS_CATALOG": str(tmp_path / "atlas"),
        "LENSATLAS_CLUSTER": "",
        "PREFECT_WORKER_QUERY_SECONDS": "1",
    }
    prefect, log = [sys.executable, "-m", "prefect", "--no-prompt"], tmp_path / "worker.log"
    words = ["worker", "start", "--pool", "lensatlas", "--type", "process", "--install-policy", "never"]
    with get_client(sync_client=True) as client, started([*prefect, *words], log, cwd=tmp_path, env=settings):

        def pool_exists():
            try:
                return client.read_work_pool("lensatlas").base_job_template
            except ObjectNotFound:
                return False

        wait_until(pool_exists, 180)
        words = [sys.executable, DEPLOY / "prefect_deployment.py"]
        done = subprocess.run(words, cwd=tmp_path, env=settings, capture_output=True, text=True, timeout=300)
        assert done.returncode == 0, done.stdout + done.stderr
        deployment = client.read_deployment_by_name("lensatlas-nightly/nightly")
        assert [(entry.schedule.cron, entry.active) for entry in deployment.schedules] == [("0 2 * * *", True)]
        client.delete_deployment_schedule(deployment.id, deployment.schedules[0].id)  # it may be two o'clock
        run = client.create_flow_run_from_deployment(deployment.id, parameters={"workers": 1})
        wait_until(lambda: client.read_flow_run(run.id).state.is_final(), 400)
        assert client.read_flow_run(run.id).state_name == "Completed", log.read_text()
    assert open_catalog(tmp_path / "atlas")["cells"].info()["statuses"] == {"ok": 6}


def test_standard_catalog_covers_every_solver():
    specs = [read_spec(file) for file in (DEPLOY / "specs").iterdir()]
    assert {spec.grid.solver_name for spec in specs} == set(MODULES)
    assert len({spec.name for spec in specs}) == len(specs)
