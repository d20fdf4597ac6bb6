"""Where a model of the lens mode is seeded, and where it is checked."""

import numpy as np

from ...arrays import Array
from .model import Model
from .profile import Profile, Top, zone_edges
from .system import System


class Training:
    """For some rays with their `static` indices, and the wavenumbers in `span`."""

    def __init__(self, model: Model, rays: Array, static: Array, span: tuple[float, float]) -> None:
        self.model, self._rays, self._static, self._span = model, rays, static, span
        self.doubt = np.inf
        """The worst that the checks found, for each unit of a mode's energy."""
        self._edges, self._checked_ends = zone_edges(model.system.plates, rays), None
        self._knows_stopbands = False

    def grow(self) -> None:
        self.model.grow(share=1e-3)

    def move(self, system: System, static: Array, span: tuple[float, float]) -> None:
        """Go on to another depth."""
        self._static, self._span = static, span
        self.model.move(system)

    def seed(self) -> None:
        """Seed where the static index puts the modes, and the stopbands if it puts some near the zone's edge."""
        (lowest, highest), rays, edges, seed = self._span, self._rays, self._edges, self.model.seed
        # A fit to typical cells: the denser the medium, the sooner the band bends away from the static line.
        reach, contrast = self._static * highest / edges, np.clip(self._static - 1, 0.1, 0.7)
        beta = edges * reach * (1 + 0.85 * contrast * reach**2)
        ends = beta > 0.92 * edges
        beta, ending = np.where(ends, edges, beta), np.flatnonzero(ends)
        k = np.minimum(highest, np.where(ends, (1 - 0.55 * contrast) * edges / self._static, highest))
        for i in set(_sectors(rays, 180 if ending.size else 50)[::2]):
            seed(float(k[i]), beta[i] * rays[i])
        if lowest < 0.8 * highest:
            middle, share = len(rays) // 2, max(lowest / highest, 0.4)
            seed(
                float(share * k[middle]),
                min(share * k[middle] * self._static[middle] * (1 + 0.3 * share), beta[middle]) * rays[middle],
            )
        # The evanescent field is made of the responses inside the stopband, which no real mode shows.
        for i in {*ending[:1], *ending[-1:]}:
            seed(min(1.25 * float(k[i]), highest), 0.9 * edges[i] * rays[i])
        self._knows_stopbands = bool(ending.size)

    def seed_stopbands(self, tops: dict[int, Top]) -> bool:
        """Seed above the tops of some rays, if nothing foretold them. Returns whether it did."""
        if self._knows_stopbands or not tops:
            return False
        for i in {min(tops), max(tops)}:
            self.model.seed(min(1.3 * tops[i].k, self._span[1]), 0.9 * tops[i].beta * self._rays[i])
        self._knows_stopbands = True
        return True

    def examine(self, found: list[Profile], attempt: int, tolerance: float) -> bool:
        """Check some modes, other ones at each attempt, and set `doubt`. Returns whether the model will do."""
        ends = np.array([profile.modes.beta.max(initial=0) for profile in found])
        last, middles = len(found) - 1, _sectors(self._rays, 50)[1::2]
        near_top = any(profile.top for profile in found) or (ends > 0.75 * self._edges).any()
        # Each test is a ray, and a share of its last β. The seeds were at the sectors' ends, and knew no band's top.
        tests, doubt, passed = {(i, 1.0) for i in middles} | {(last * (attempt % 2), 0.72)}, 0.0, True
        if attempt == 1:
            tests = {(0, 1.0), (last, 0.85)}
        if attempt > 1 or near_top:
            tests = {(0, 1.0), (last, 1.0), (last * (3 - attempt % 3) // 4, 0.15)}
            tests |= {(i, 0.94 - 0.1 * (attempt % 2)) for i in middles}
        known = self._checked_ends
        # A depth whose modes are close to ones that passed is checked only at its highest, and keeps their doubt.
        if follows := not attempt and known is not None and (np.abs(ends - known) < 0.15 * known).all():
            tests, doubt = {test for test in tests if test[1] > 0.9}, self.doubt
        for i, share in sorted(tests):
            modes, beta = found[i].modes, share * ends[i]
            k = beta / found[i].rough_index(beta, self._static[i])
            if not beta or (share < 1 and 1.2 * k < self._span[0]):
                continue
            check, near = self.model.check(k, beta * self._rays[i]), modes[np.searchsorted(modes.beta, [beta])]
            own = check.doubt / max(check.energy, 1e-30) if check.counted else np.inf
            # Toward the top an error in k is a larger one in β; see `Setting.solve` for the limit of 5.
            allowed = tolerance / 7 * np.abs(near.k * near.by_k) * np.clip(near.speed * near.beta / near.k, 1 / 5, 1)
            doubt = max(doubt, own)
            passed &= check.counted and own * np.linalg.norm(near.vector) ** 2 < allowed[0]
        self.doubt, self._checked_ends = doubt, (known if follows else ends) if passed else None
        return bool(passed)


def _sectors(rays: Array, widest: float) -> list[int]:
    """The rays at the ends and the middles, in turn, of equal sectors no wider than so many degrees."""
    angles = np.rad2deg(np.arctan2(rays[:, 1], rays[:, 0]))
    wanted = np.linspace(angles.min(), angles.max(), 2 * int(np.ptp(angles) / widest) + 3)
    return np.abs(wanted[:, None] - angles).argmin(axis=1).tolist()
