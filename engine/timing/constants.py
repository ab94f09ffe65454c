"""The constants that shape found events, repetitions and cycles."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Constants:
    """A *reach* is how long the motion round an event takes to change: 0.25 s in a walk."""

    # Cycles
    longest_cycle: float = 1.6  # times the take's median; beyond it lies a pause or a missed event


DEFAULTS = Constants()
