"""What a user chooses about a fit."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Settings:
    """A recipe's name and the user's departures from it. `None` keeps the recipe's value.

    Attributes:
        channels: `joints12`, `body`, `all`, or a comma-separated list of names.
        rate: analysis steps a second.
        order: how many earlier steps predict the next.
        typical_duration: seconds that a behaviour tends to last; sets the stickiness `kappa`.
        alpha, gamma, kappa: hold a hyperparameter at this value.
    """

    recipe: str = "refined"
    chains: int | None = None
    iterations: int | None = None
    seed: int = 0
    channels: str | None = None
    rate: float = 10.0
    order: int | None = None
    typical_duration: float | None = None
    alpha: float | None = None
    gamma: float | None = None
    kappa: float | None = None
