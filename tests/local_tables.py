"""Write a table in this process, through the same store code as the flow, for tests that are not about the flow."""

import json

from lensatlas.catalog import open_catalog
from lensatlas.catalog.layout import TableFolder
from lensatlas.catalog.spec import read_spec
from lensatlas.catalog.staging import Staging
from lensatlas.flows.block_task import compute_block


def holey_spec(name="cells", solver="holey-static", **parameters):
    cell = {"shape": "square", "period": 4, "size": [2, 2.5, 3], "depth": [1, 2], "gap": 0.2} | parameters
    return {"name": name, "solver": solver, "parameters": {k: v for k, v in cell.items() if v is not None}}


def stage_table(catalog, source):
    spec = read_spec(source)
    folder = TableFolder(catalog / spec.name)
    staging = Staging(folder.staging / "test")
    staging.create(spec)
    for number in range(len(spec.blocks)):
        compute_block(staging, number, spec.blocks, spec.grid.part(spec.blocks.region(number)))
    return spec, folder, staging


def write_table(catalog, source):
    spec, folder, staging = stage_table(catalog, source)
    staging.publish(spec, folder)
    staging.discard()
    return open_catalog(catalog)[spec.name]


def spec_file(path, spec):
    """The spec as TOML, whose values are spelled as in JSON."""
    tables = {"": {key: value for key, value in spec.items() if not isinstance(value, dict)}}
    tables |= {f"[{key}]": value for key, value in spec.items() if isinstance(value, dict)}
    lines = (
        line
        for title, table in tables.items()
        for line in (title, *(f"{key} = {json.dumps(value)}" for key, value in table.items()))
    )
    path.parent.mkdir(exist_ok=True)
    path.write_text("\n".join(lines))
    return path


def flip_bit(path, place, bit=0):
    data = bytearray(path.read_bytes())
    data[place] ^= 1 << bit
    path.write_bytes(data)


def markers(catalog):
    """How many blocks of unpublished builds are finished."""
    try:
        return len(list(catalog.glob("*/staging/*/done/[0-9]*")))
    except FileNotFoundError:
        return 0
