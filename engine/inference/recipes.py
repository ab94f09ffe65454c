"""Named settings, as data."""

import math
from dataclasses import dataclass, replace
from numbers import Integral, Real
from typing import TYPE_CHECKING, NamedTuple

from engine.inference.schedule import MOVES_2011, MOVES_2014, Schedule
from engine.settings import Settings
from mocap_io.errors import InputError

if TYPE_CHECKING:
    from mocap_io.preprocess.transform import Transform


class Gamma(NamedTuple):
    """A hyperparameter's prior. A plain number in its place holds the hyperparameter fixed."""

    shape: float
    rate: float


VAGUE, STICKY = Gamma(1.0, 1.0), Gamma(100.0, 1.0)


@dataclass(frozen=True)
class Recipe:
    """Channels, priors, start, schedule and summary.

    Attributes:
        precision: the prior's `K` is this times the identity. With `precision_in_degrees`, that
            is before the paper's 12 channels are rescaled; other channels have no set unit.
        scale: its `S0` is this times the identity, or times the covariance of first differences
            if `scale_from_data`.
        prior_steps: the prior on the covariance counts as this many more steps with variance
            `scale`, which keeps a behaviour from growing to hold several actions.
        typical_duration: in seconds; if given, it holds `kappa` fixed.
        blocks: private features that each take starts with; 0 starts from one shared feature.
        alternate_blocks: the same for every second chain, where there are few takes.
        annealing, burn_in: shares of the iterations.
        consensus: whether the result is the chains' consensus with styles grouped, or one sample.
        slow_features: whether the model sees the description of motion, or the channels.
    """

    description: str
    channels: str
    chains: int
    iterations: int
    schedule: Schedule
    precision: float
    scale: float
    scale_from_data: bool = False
    precision_in_degrees: bool = False
    order: int = 1
    alpha: Gamma | float = VAGUE
    gamma: Gamma | float = VAGUE
    kappa: Gamma | float = STICKY
    typical_duration: float | None = None
    blocks: int = 0
    alternate_blocks: int = 0
    annealing: float = 0.0
    burn_in: float = 0.75
    prior_steps: float = 0.0
    consensus: bool = False
    slow_features: bool = False


RECIPES = {
    "refined": Recipe(
        description="Slow features, a consensus of chains, and styles grouped: the most accurate",
        channels="body",
        chains=6,
        iterations=60,
        schedule=MOVES_2014,
        precision=0.5,
        scale=0.04,
        prior_steps=300,
        order=0,
        alpha=1.0,
        gamma=1.0,
        annealing=0.7,
        consensus=True,
        slow_features=True,
    ),
    "split-merge": Recipe(
        description="The 2014 sampler, with splits and merges, on the paper's 12 channels",
        channels="joints12",
        chains=16,
        iterations=600,
        schedule=MOVES_2014,
        precision=0.5,
        scale=0.5,
        scale_from_data=True,
        precision_in_degrees=True,
        alternate_blocks=8,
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

# `refined` with an order of 1 or more: an autoregression on principal components. Runs stored
# without a description of motion were made with it, so they need these values to go on.
AUTOREGRESSIVE = replace(
    RECIPES["refined"],
    chains=8,
    iterations=200,
    scale=2.5,
    prior_steps=0,
    order=1,
    typical_duration=5.0,
    slow_features=False,
)

LIMITS: dict[str, tuple[type, float, float]] = {
    "chains": (Integral, 1, 256),
    "iterations": (Integral, 1, 1_000_000_000),
    "seed": (Integral, 0, math.inf),
    "order": (Integral, 0, 10),
    "behaviors": (Integral, 1, 1000),
    "rate": (Real, 0.001, 100_000),
    "typical_duration": (Real, 0.001, 100_000),
    "alpha": (Real, 1e-6, 1000),
    "gamma": (Real, 1e-6, 1e6),
    "kappa": (Real, 0, 1e30),
}


def recipe_for(settings: Settings, transform: "Transform | None" = None) -> Recipe:
    """The named recipe with the user's departures from it.

    Args:
        settings: the user's choices, which are checked.
        transform: that of a stored run, which says what its model saw.
    """
    if settings.recipe not in RECIPES:
        raise InputError(f"There is no recipe {settings.recipe!r}; use {', '.join(RECIPES)}.")
    given = {name: value for name, value in vars(settings).items() if value is not None}
    for name, (kind, least, most) in LIMITS.items():
        value = given.get(name, least)
        if not (isinstance(value, kind) and least <= value <= most):  # type: ignore[operator]
            number = "a whole number" if kind is Integral else "a number"
            span = f"from {least:g}" + (f" to {most:g}" if most < math.inf else " up")
            raise InputError(f"{name.replace('_', ' ')} cannot be {value!r}; give {number} {span}.")
    if "kappa" in given:
        given["typical_duration"] = None
    recipe = RECIPES[settings.recipe]
    if recipe.slow_features and (settings.order or (transform and not transform.typical_duration)):
        recipe = AUTOREGRESSIVE
    return replace(recipe, **{name: given[name] for name in given if hasattr(recipe, name)})
