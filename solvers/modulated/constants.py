"""Free space. Inside this package reactances are over η0 and wavenumbers over k0."""

import numpy as np
from scipy.constants import mu_0, speed_of_light

ETA = mu_0 * speed_of_light
LIGHT_SPEED = speed_of_light * 1e-6
"""In mm GHz."""
ROUNDING = float(np.finfo(float).eps)
