"""The checks between computing and publishing, and their report."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from ..catalog.comparison import MARGIN, Differences
from ..catalog.spec import Spec
from ..catalog.staging import Staging
from .block_task import Published
from .check_tasks import TIGHTER, Inspection, inspect_blocks, recompute_point
from .pool import Crew
from .progress import say

_MOST_SAMPLED = 32


def inspect(crew: Crew, spec: Spec, staging: Staging, published: Published | None) -> Inspection:
    count = len(spec.blocks)
    step = min(32, -(-count // 16))

    def batch(start: int) -> tuple[object, ...]:
        regions = {number: spec.blocks.region(number) for number in range(start, min(start + step, count))}
        return staging, [(number, region, spec.grid.part(region)) for number, region in regions.items()], published

    total, starts = Inspection(), range(0, count, step)
    for found in crew.run(inspect_blocks, map(batch, starts), len(starts)):
        total.add(found)
    return total


def sample(crew: Crew, spec: Spec, store: Path, seed: int | None) -> Differences:
    """Recompute random points: a few blocks' worth of work, or a twentieth of a large table's if that is more."""
    grid, solver = spec.grid, spec.grid.solver
    in_four_blocks = 4 * solver.solves_per_block // (solver.solves_per_call + 1)
    # A tighter point may cost ten times as much, but that must not leave a sample too small to tell anything.
    affordable = max(0 if solver.slow_parameters(grid.values) else in_four_blocks // 10, min(in_four_blocks, 8))
    count = min(grid.points, _MOST_SAMPLED, max(1, affordable, len(spec.blocks) // 20))
    say(f"{spec.name}: checking {count} point(s) at a tighter tolerance.")
    shape = tuple(values.size for values in grid.axes.values())
    regions = (
        {name: slice(int(i), int(i) + 1) for name, i in zip(grid.axes, np.unravel_index(flat, shape), strict=True)}
        for flat in np.random.default_rng(seed).choice(grid.points, count, replace=False)
    )
    total = Differences()
    for found in crew.run(recompute_point, ((store, region, grid.part(region)) for region in regions), count):
        total.add(found)
    return total


def _paragraph(finding: str, examples: list[str]) -> str:
    return "\n".join([finding, *(f"- {example}" for example in examples)])


def sample_objections(sampled: Differences) -> Iterator[str]:
    # A point at the very edge of a band may change sides with the tolerance; many do not.
    flipped = sampled.gained_or_lost if sampled.gained_or_lost > max(1, sampled.compared // 10) else 0
    if count := sampled.beyond_errors + flipped:
        yield _paragraph(
            f"{count} of {sampled.compared} sampled points disagree with the same at a tolerance {TIGHTER} times "
            "tighter (stored against recomputed):",
            sampled.examples,
        )


def objections(found: Inspection, sampled: Differences) -> Iterator[str]:
    """Each reason to hold the version back, in Markdown."""
    against = found.against_published
    if count := found.failed - against.failed_in_both:  # those were accepted before
        yield _paragraph(f"{count:,} point(s) failed:", [f"{at}: {why}" for why, at in found.failures.items()])
    yield from sample_objections(sampled)
    if against.beyond_errors or against.gained_or_lost:
        yield _paragraph(
            f"Of {against.compared:,} points shared with the published version, {against.beyond_errors:,} differ by "
            f"more than {MARGIN} times the sum of their errors, and {against.gained_or_lost:,} gained or lost their "
            "value (published against new):",
            against.examples,
        )
