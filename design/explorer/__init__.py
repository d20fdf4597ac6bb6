"""One web page that holds a catalog's tables, and needs nothing else."""

from .writing import write_explorer

__all__ = ["write_explorer"]
