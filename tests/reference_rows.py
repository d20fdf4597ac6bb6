"""Read the files in `reference/`."""

import csv
from pathlib import Path


def reference_rows(name, first_answer):
    """Each row as the arguments of `solve` and the answers."""
    with (Path(__file__).parent / "reference" / f"{name}.csv").open(newline="") as file:
        rows = list(csv.DictReader(file))
    columns = list(rows[0])
    split = columns.index(first_answer)
    return [
        ({key: row[key] for key in columns[:split] if row[key]}, {key: float(row[key]) for key in columns[split:]})
        for row in rows
    ]


def row_name(value):
    return "-".join(map(str, value.values())) if all(isinstance(v, str) for v in value.values()) else ""
