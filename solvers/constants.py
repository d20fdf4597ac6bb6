"""Free space, in this project's units (CODATA 2022)."""

import math

LIGHT_SPEED = 299.792458
"""In mm GHz."""
WAVENUMBER = 2 * math.pi / LIGHT_SPEED
"""k0 in rad/mm at 1 GHz."""
MU_0 = 1.25663706127e-6
"""In H/m."""
ETA = MU_0 * LIGHT_SPEED * 1e6
"""η0, in Ω."""
