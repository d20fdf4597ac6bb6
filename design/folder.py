"""A design's folder. Its files arrive together, and none of an earlier design stays among them."""

import json
import tempfile
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from importlib import metadata
from pathlib import Path
from typing import Any

from ..catalog.outgoing import check_folder
from ..catalog.stored import StoredTable
from ..solvers import InputError


def record_of(table: StoredTable, arguments: Mapping[str, Any], setting: Mapping[str, Any]) -> dict[str, Any]:
    """What a design was made from."""
    return {
        "table": table.name,
        "version": table.attrs["version"],
        "solver": table.attrs["solver"],
        "lensatlas": metadata.version("lensatlas"),
        "arguments": dict(arguments),
        "parameters": dict(setting),
    }


def _earlier_files(record: Path) -> set[str]:
    try:
        return {record.name, *(Path(name).name for name in json.loads(record.read_bytes())["files"])}
    except (OSError, ValueError, KeyError, TypeError):
        return set()


@contextmanager
def design_folder(out: Path, name: str, record: dict[str, Any], inputs: Collection[Path] = ()) -> Iterator[Path]:
    """A scratch folder to write in. Its files then move to `out`, with `record` under `name` listing them."""
    check_folder(out)
    out.mkdir(parents=True, exist_ok=True)
    earlier = _earlier_files(out / name) - {path.name for path in inputs if path.resolve().parent == out.resolve()}
    with tempfile.TemporaryDirectory(prefix=".partial-", dir=out) as scratch:
        yield Path(scratch)
        record["files"] = [*sorted(path.name for path in Path(scratch).iterdir()), name]
        (Path(scratch) / name).write_text(json.dumps(record, indent=2, allow_nan=False) + "\n", encoding="utf-8")
        for file in record["files"]:
            if (out / file).is_dir() or ((out / file).exists() and file not in earlier):
                raise InputError(
                    f"{out / file} is not from an earlier design, and would be lost. Move it, or change --out."
                )
        for file in earlier - set(record["files"]):
            if (out / file).is_file():
                (out / file).unlink()
        for file in reversed(record["files"]):
            (Path(scratch) / file).replace(out / file)
