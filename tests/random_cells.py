"""Seeded holey cells over the whole range that the solvers promise."""

import numpy as np


def random_cell(seed):
    random = np.random.default_rng(seed)

    def log_uniform(low, high):
        return float(np.exp(random.uniform(np.log(low), np.log(high))))

    shape = ("square", "rectangle", "circle")[seed % 3]
    period_x = log_uniform(1, 10)
    period_y = period_x * (random.uniform(0.6, 1.6) if random.random() < 0.35 else 1)
    period = min(period_x, period_y)
    if shape == "rectangle":
        sizes = {"size_x": random.uniform(0.05, 0.98) * period_x, "size_y": random.uniform(0.05, 0.98) * period_y}
    else:
        sizes = {"size": random.uniform(0.05, 0.98) * period}
    return {
        "shape": shape,
        "period_x": period_x,
        "period_y": period_y,
        **sizes,
        "gap": log_uniform(0.005, 0.5) * period,
        "depth": log_uniform(0.01, 3) * period,
        "permittivity": random.uniform(1, 12) if random.random() < 0.5 else 1.0,
        "symmetry": "glide" if random.random() < 0.7 else "mirror",
    }


def assert_honest(true_errors, stated_errors):
    """The promise on `error`: exceeded on fewer than 1 point in 20, and never by more than 3 times."""
    ratios = np.asarray(true_errors) / np.asarray(stated_errors)
    assert np.isfinite(ratios).all()
    assert np.mean(ratios > 1) < 0.05
    assert ratios.max() <= 3
