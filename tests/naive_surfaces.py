"""A slow solver of modulated surfaces that shares no code with the product, and seeded cases for it.

It samples the reactance, takes its series by FFT, and follows a zero of the full determinant in many small steps.
"""

import numpy as np
from scipy.constants import c, mu_0
from scipy.optimize import brentq

ETA = mu_0 * c
TURNS = (np.arange(2**14) + 0.5) / 2**14


def shape(profile, turns):
    if not isinstance(profile, str):
        return np.interp(turns, np.arange(len(profile)) / len(profile), profile, period=1)
    cosine = np.cos(2 * np.pi * turns)
    return {"cosine": cosine, "square": np.sign(cosine), "triangle": 4 * np.abs(turns % 1 - 0.5) - 1}[profile]


def reactance_matrix(case, depth, turns=TURNS):
    """X/η0 along and across the wave, by row, column and place in `period`, which other periods must divide."""

    def component(suffix):
        def own(name, default=None):
            return case.get(name + suffix, case.get(name, default))

        mean = own("reactance", 0)
        if "tones" in case:
            waves = (m * shape("cosine", turns * case["period"] / p + phase / 360) for m, p, phase in case["tones"])
            return mean * (1 + depth * sum(waves)) / ETA
        amplitude = own("amplitude", mean * own("modulation", 0))
        place = turns * case["period"] / own("period") + own("phase", 0) / 360
        return (mean + depth * amplitude * shape(own("profile", "cosine"), place)) / ETA

    if "reactance" in case:
        return component("")[None, None]
    xx, yy, xy = map(component, ("_xx", "_yy", "_xy"))
    cos, sin = np.cos(np.radians(case.get("angle", 0))), np.sin(np.radians(case.get("angle", 0)))
    turn = np.array([[cos, -sin], [sin, cos]])
    return np.einsum("ai,abs,bj->ijs", turn, np.array([[xx, xy], [xy, yy]]), turn)


def polarizations(case):
    if "reactance" not in case:
        return ["TM", "TE"]
    return [case.get("polarization", "TM" if "thickness" in case or case["reactance"] > 0 else "TE")]


def load(case, kx, polarization):
    """The impedance over η0 that a harmonic sees."""
    kz = np.sqrt(1 - kx**2 + 0j)
    kz = np.where((np.abs(kx.real) > 1) & (kz.imag > 0), -kz, kz)
    air = kz if polarization == "TM" else 1 / kz
    if "thickness" not in case:
        return air
    q = np.sqrt(case["permittivity"] - kx**2 + 0j)
    line = q / case["permittivity"] if polarization == "TM" else 1 / q
    return 1 / (1 / air + 1 / (1j * line * np.tan(q * 2e6 * np.pi * case["frequency"] / c * case["thickness"])))


def determinant(case, depth, orders, loss=0.0, turns=TURNS):
    """A function of kx/k0. The TE row is an admittance, which converges for any profile."""
    kinds, z = polarizations(case), 1j * reactance_matrix(case, depth, turns)
    z = z + loss * np.eye(len(z))[:, :, None] * np.abs(z).mean()
    if kinds == ["TE"]:
        z = 1 / z
    elif len(kinds) == 2:
        z = np.array([[z[0, 0] - z[0, 1] ** 2 / z[1, 1], z[0, 1] / z[1, 1]], [-z[0, 1] / z[1, 1], 1 / z[1, 1]]])
    lags = orders[:, None] - orders
    series = np.fft.ifft(z)[:, :, lags] * np.exp(1j * np.pi * lags / turns.size)
    matrix = series.swapaxes(1, 2).reshape(len(kinds) * orders.size, -1)
    offsets = orders * 1e-6 * c / (case["frequency"] * case["period"])

    def value(kx):
        lines = np.concatenate([load(case, kx + offsets, kind) ** (1 if kind == "TM" else -1) for kind in kinds])
        return np.linalg.det((matrix + np.diag(lines)) / (1 + np.abs(np.tile(offsets, len(kinds)))))

    return value


def secant(function, guess):
    before, root = guess * (1 + 1e-8), guess
    old = function(before)
    for _ in range(40):
        new = function(root)
        if new == old:
            break
        before, root, old = root, root - new * (root - before) / (new - old), new
        if abs(root - before) < 1e-13:
            return root
    return np.nan


@np.errstate(all="ignore")
def unmodulated_index(case):
    """By a scan for sign changes that are not poles, slowest first."""
    x, kinds = reactance_matrix(case, 0, TURNS[:1])[..., 0], polarizations(case)

    def value(index):
        rows = [x[n, n] + load(case, np.asarray(index), kind).imag for n, kind in enumerate(kinds)]
        return np.nan_to_num(rows[0], nan=1e9) if len(rows) == 1 else rows[0] * rows[1] - x[0, 1] ** 2

    scan = np.hypot(1, np.geomspace(300, 1e-3, 40_000))
    changes = np.flatnonzero(np.diff(np.sign(value(scan))))
    roots = [root for n in changes if abs(value(root := brentq(value, scan[n + 1], scan[n], xtol=1e-15))) < 1e-4]
    return roots[case.get("mode", 1) - 1] if len(roots) >= case.get("mode", 1) else np.nan


def naive_root(case, order=64, steps=40):
    """kx/k0, or NaN where this method loses the root. Loss on the way keeps it on the forward wave."""
    root = before = unmodulated_index(case) + 0j
    if np.isnan(root):
        return root
    behind = round(2 * root.real * case["frequency"] * case["period"] / (1e-6 * c))
    path = [(depth, 1e-3 * depth) for depth in np.linspace(0, 1, steps + 1)[1:]]
    with np.errstate(all="ignore"):
        for depth, loss in path:
            function = determinant(case, depth, np.arange(-behind - 10, 11), loss, (np.arange(512) + 0.5) / 512)
            root, before = secant(function, 2 * root - before), root
        for loss in (3e-4, 1e-4, 1e-5, 1e-6, 0):
            root = secant(determinant(case, 1, np.arange(-behind - 16, 17), loss), root)
        coarse, fine = (secant(determinant(case, 1, np.arange(-behind - n, n + 1)), root) for n in (order, 2 * order))
    jumps = any(isinstance(value, str) and value == "square" for value in case.values())
    return fine + jumps * (fine - coarse) / (((4 * order + behind + 1) / (2 * order + behind + 1)) ** 2 - 1)


def random_surface(solver, seed, deepest=0.6):
    """A third each: any period, near a band gap or broadside, and with a harmonic near endfire."""
    random = np.random.default_rng(seed)

    def size(low, high):
        return float(np.exp(random.uniform(np.log(low), np.log(high))))

    def profile():
        samples = random.uniform(-1, 1, random.integers(3, 13)).tolist()
        return ("cosine", "cosine", "triangle", "square", samples)[random.integers(5)]

    def sign():
        return float(random.choice([-1, 1]))

    case = {"frequency": size(1, 100), "modulation": random.uniform(0.01, deepest), "period": 1, "profile": profile()}
    wavelength = 1e-6 * c / case["frequency"]
    if solver == "modulated-scalar":
        case["reactance"] = sign() * size(120, 1200)
    elif solver == "modulated-slab":
        permittivity, polarization = random.uniform(2, 12), "TM" if random.random() < 0.7 else "TE"
        case |= {"permittivity": permittivity, "thickness": size(0.04, 0.35) * wavelength / permittivity**0.5}
        case |= {
            "reactance": -size(50, 1000) if random.random() < 0.85 else size(30, 200),
            "polarization": polarization,
        }
    else:
        case |= {"reactance_xx": sign() * size(200, 700), "reactance_yy": sign() * size(200, 700)}
        case |= {"reactance_xy": random.uniform(-120, 120), "angle": random.uniform(-20, 20)}
        case["mode"] = 1 + int(case["reactance_xx"] > 0 > case["reactance_yy"] and random.random() < 0.5)
        if random.random() < 0.6:
            case |= {"modulation_yy": random.uniform(0, 0.3), "profile_yy": profile(), "phase_yy": 180.0}
            case |= {"amplitude_xy": random.uniform(-60, 60), "phase_xy": 90.0}
    index = np.nan_to_num(unmodulated_index(case), nan=1.5)
    near = 1 + random.normal() * 0.15 * case["modulation"] ** 2
    cycles = (
        size(0.15, 4),
        random.integers(1, 4) / (2 * index) * near,
        random.integers(1, 3) / (index + sign()) * near,
    )
    return case | {"period": float(min(cycles[seed % 3], 6) * wavelength)}


def complex_index(result, frequency):
    """kx/k0 of what `solve` returned."""
    return result["index"].values - 1j * result["attenuation"].values * c / (2e9 * np.pi * frequency)
