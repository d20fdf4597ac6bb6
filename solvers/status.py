"""What became of each point of a grid."""

from enum import IntEnum


class Status(IntEnum):
    """The state of a point's main output. The numbers are stored in tables and never change."""

    PENDING = 0
    OK = 1
    NO_MODE = 2
    STOPBAND = 3
    INVALID_GEOMETRY = 4
    NOT_CONVERGED = 5
    FAILED = 6

    @property
    def label(self) -> str:
        """The name used in `flag_meanings` and by the command line."""
        return self.name.lower()
