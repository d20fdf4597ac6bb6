"""Names for the array types in signatures, and their precision."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
ROUNDING = float(np.finfo(float).eps)
