"""The modes of two sheets in 60-digit arithmetic, by a scan and bisection of (25) and (26), and seeded cases."""

from decimal import Decimal, localcontext
from itertools import pairwise

import numpy as np
from scipy.constants import c, mu_0

ETA = mu_0 * c


def reactances(case):
    if case["model"] == "reactances":
        return case["reactance_1"], case["reactance_2"]
    omega = 2e9 * np.pi * case["frequency"]
    if case["model"] == "patch-grid":
        period = case["period"]
        first = -omega * mu_0 * 1e-3 * period / (2 * np.pi) * np.log(np.sin(np.pi * case["strip_width"] / (2 * period)))
    else:
        first = omega * 1e-9 * case["inductance"] - 1e12 / (omega * case.get("capacitance", np.inf))
    return first, -(ETA**2) / (4 * first)


def naive_decays(case):
    """α/k0 of every mode, slowest first. The single-sheet roots join the scan, as they part two close modes."""
    with localcontext(prec=60):
        x1, x2 = (Decimal(2 * x / ETA) for x in reactances(case))
        distance = Decimal(2e6 * np.pi * case["frequency"] / c * case["spacing"])
        tm = case["polarization"] == "TM"

        def positive(a):
            coupling = (-2 * min(a * distance, Decimal(10**4))).exp()
            return (a - x1) * (a - x2) > a * a * coupling if tm else (a * x1 + 1) * (a * x2 + 1) > coupling

        alone = [x if tm else -1 / x for x in (x1, x2) if x and (x > 0) == tm]
        scan = sorted({Decimal("1e-22"), *alone, Decimal("1e22")}, reverse=True)
        if len(set(alone)) == 2:
            scan = [scan[0], sum(alone) / 2, scan[-1]]
        roots = []
        for high, low in pairwise(scan):
            if (sign := positive(high)) != positive(low):
                for _ in range(70):
                    middle = (low * high).sqrt()
                    low, high = (low, middle) if positive(middle) == sign else (middle, high)
                roots.append(float(high))
        return roots


def random_pair(seed):
    random = np.random.default_rng(seed)

    def size(low, high):
        return float(np.exp(random.uniform(np.log(low), np.log(high))))

    first = size(1, 1e5) * random.choice([-1, 1])
    second = first * random.choice([1, 1 + size(1e-9, 1), -1, size(1e-3, 1e3), -size(1e-3, 1e3)])
    models = (
        {"model": "nonresonant", "inductance": size(0.01, 1000)},
        {"model": "resonant", "inductance": size(0.1, 100), "capacitance": size(0.01, 1)},
        {"model": "patch-grid", "period": 10.0, "strip_width": size(0.01, 9)},
        *[{"model": "reactances", "reactance_1": float(first), "reactance_2": float(second)}] * 3,
    )
    polarization = ("TM", "TE")[random.integers(2)]
    return models[seed % 6] | {"spacing": size(1e-5, 1e4), "frequency": size(0.01, 1000), "polarization": polarization}
