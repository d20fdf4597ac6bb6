"""The physics: arrays in, arrays out. Nothing here knows of files, Dask or Prefect."""

from .errors import InputError
from .labelled import solve
from .status import Status

__all__ = ["InputError", "Status", "solve"]
