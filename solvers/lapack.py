"""The LAPACK and BLAS routines that are called directly, where SciPy's checks would cost more than they do."""

from typing import Any

from scipy.linalg import blas, lapack

dpotrf: Any = vars(lapack)["dpotrf"]
dtrsv: Any = vars(blas)["dtrsv"]
dsytrf: Any = vars(lapack)["dsytrf"]
dsytrs: Any = vars(lapack)["dsytrs"]
zhetrf: Any = vars(lapack)["zhetrf"]
zhetrs: Any = vars(lapack)["zhetrs"]
zgetrf: Any = vars(lapack)["zgetrf"]
zgetrs: Any = vars(lapack)["zgetrs"]
