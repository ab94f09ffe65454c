"""The takes and their model, as the sampler and the summary use them."""

from dataclasses import dataclass, field

from engine.description.description import Description
from engine.discovery.constants import DiscoveryConstants
from engine.inference.posterior import Posterior
from mocap_io.preprocess.transform import Series, Transform
from mocap_io.utils.arrays import Bools, Ints


@dataclass(frozen=True, eq=False)
class PreparedData:
    """Arrays have an entry for each step of all takes, end to end.

    Attributes:
        sources: the sampler's step that stands for each step. It may see only some.
        sampled: the steps of the part that the sampler sees, before that is thinned.
        pins: the index among `names` that each step is held to, or UNPINNED.
        description: what a consensus is grouped and decoded by.
        behaviors: their number, if the user gave it.
        spread: as `pins`, with the steps that they name by their likeness, for a consensus.
    """

    series: tuple[Series, ...]
    transform: Transform
    posterior: Posterior
    sources: Ints
    sampled: Bools
    pins: Ints
    names: tuple[str, ...] = ()
    description: Description | None = None
    behaviors: int | None = None
    spread: Ints | None = None
    constants: DiscoveryConstants = field(default_factory=DiscoveryConstants)

    @property
    def typical_duration(self) -> float | None:
        """Seconds that a behaviour tends to last, as given or as found in the data."""
        return self.transform.typical_duration or self.posterior.recipe.typical_duration
