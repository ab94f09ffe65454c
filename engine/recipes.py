"""Named settings, as data."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

from engine.schedule import MOVES_2011, MOVES_2014, Schedule


class Gamma(NamedTuple):
    """A hyperparameter's prior. A plain number in its place holds the hyperparameter fixed."""

    shape: float
    rate: float


@dataclass(frozen=True)
class Recipe:
    """Channels, priors, start, schedule and summary.

    Attributes:
        precision: the prior's `K` is this times the identity.
        scale: its `S0` is this times the identity, or times the covariance of first differences
            if `scale_from_data`.
        typical_duration: in seconds; if given, it holds `kappa` fixed.
        blocks: private features that each take starts with; 0 starts from one shared feature.
        annealing, burn_in: shares of the iterations.
    """

    description: str
    channels: str
    chains: int
    iterations: int
    schedule: Schedule
    precision: float
    scale: float
    scale_from_data: bool = False
    order: int = 1
    alpha: Gamma | float = Gamma(1.0, 1.0)
    gamma: Gamma | float = Gamma(1.0, 1.0)
    kappa: Gamma | float = Gamma(100.0, 1.0)
    typical_duration: float | None = None
    blocks: int = 0
    annealing: float = 0.0
    burn_in: float = 0.75
    summary: Literal["typical sample", "consensus"] = "typical sample"


RECIPES = {
    "refined": Recipe(
        description="Body directions, a consensus of chains, and styles grouped: the most accurate",
        channels="body",
        chains=8,
        iterations=400,
        schedule=MOVES_2014,
        precision=0.5,
        scale=2.5,
        gamma=1.0,
        typical_duration=5.0,
        annealing=0.7,
        summary="consensus",
    ),
    "split-merge": Recipe(
        description="The 2014 sampler, with splits and merges, on the paper's 12 channels",
        channels="joints12",
        chains=8,
        iterations=2000,
        schedule=MOVES_2014,
        precision=0.5,
        scale=0.5,
        scale_from_data=True,
        annealing=0.7,
    ),
    "paper": Recipe(
        description="The 2011 sampler and priors on the paper's 12 channels",
        channels="joints12",
        chains=4,
        iterations=2000,
        schedule=MOVES_2011,
        precision=0.1,
        scale=5.0,
        blocks=5,
    ),
}
