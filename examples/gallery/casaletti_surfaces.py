"""The surfaces of Casaletti's examples. The wave travels along x, so his TM is our xx, TE is yy and TM,TE is xy."""

from scipy.constants import speed_of_light

from lensatlas.solvers import solve

LIGHT_SPEED = 1e-6 * speed_of_light
"""In mm GHz."""
PROFILES = ("cosine", "triangle", "square")
COMPONENTS = ("xx", "yy", "xy")
TENSORS = {
    "(a) mostly TM": {"reactance_xx": 400, "reactance_yy": 200, "reactance_xy": 100},
    "(b) mostly TE": {"reactance_xx": -400, "reactance_yy": -200, "reactance_xy": 100},
}


def aimed_period(solver: str, sine: float, *, frequency: float, **reactances: float) -> float:
    """The period (26) that sends harmonic -1 of the unmodulated wave toward sin θ = `sine`."""
    plain = solve(solver, **reactances, frequency=frequency, modulation=0, period=1)
    return LIGHT_SPEED / frequency / (float(plain["index"]) - sine)


def scalar(reactance: float, *, frequency: float = 30) -> dict:
    """A surface of Figs. 5 to 7 and 10, whose beam is at sin θ = 0.3."""
    surface = {"reactance": reactance, "frequency": frequency}
    return surface | {"period": aimed_period("modulated-scalar", 0.3, **surface)}
