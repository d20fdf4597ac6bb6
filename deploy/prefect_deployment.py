"""Register the nightly run with the Prefect server in PREFECT_API_URL, for a worker of the pool `lensatlas`.

LENSATLAS_SPECS and LENSATLAS_CATALOG name the two folders, and LENSATLAS_CLUSTER a cluster file if there is one.
"""

import os
import sys
from pathlib import Path

from lensatlas.flows import nightly

# isort: split
from prefect.schedules import Cron
from prefect.types.entrypoint import EntrypointType

SCHEDULE = Cron("0 2 * * *", timezone="UTC")
PATHS = {"directory": "LENSATLAS_SPECS", "catalog": "LENSATLAS_CATALOG", "cluster": "LENSATLAS_CLUSTER"}

if __name__ == "__main__":
    for variable in ("PREFECT_API_URL", "LENSATLAS_SPECS", "LENSATLAS_CATALOG"):
        if not os.environ.get(variable):
            sys.exit(f"Set {variable}, and run this again.")
    paths = {key: str(Path(os.environ[name]).absolute()) for key, name in PATHS.items() if os.environ.get(name)}
    # The worker imports the installed flow, so there is no code to fetch.
    deployment = nightly.to_deployment(
        "nightly",
        schedule=SCHEDULE,
        parameters=paths,
        work_pool_name="lensatlas",
        entrypoint_type=EntrypointType.MODULE_PATH,
    )
    deployment.entrypoint = "lensatlas.flows.nightly"
    print(f"Registered lensatlas-nightly/nightly as {deployment.apply()}.")
