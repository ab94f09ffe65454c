"""What a runner publishes while it samples."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from engine.discovery.segmentation import Segmentation
from mocap_io.utils.arrays import Floats, Ints

Status = Literal[
    "ready", "waiting", "compiling", "running", "paused", "finished", "stopped", "failed"
]


@dataclass(frozen=True, eq=False)
class Snapshot:
    """An immutable view of a run. A runner replaces it whole, so `is` tells whether it changed.

    Attributes:
        iteration: how far every chain has come, out of `iterations`.
        traces: `log_probability`, `behaviors`, `alpha`, `gamma` and `kappa`, each
            (chains, len(trace_iterations)). Long runs are thinned.
        acceptance: for each move, how many proposals were accepted and how many made.
        samples: (chains, samples, steps) recent labels of the steps that the sampler sees, end to
            end. Numbers mean nothing across samples.
        typical_duration: seconds that a behaviour tends to last, if the recipe uses that.
        seconds: wall time spent sampling, without compiling or pauses.
    """

    status: Status = "ready"
    error: str = ""
    iteration: int = 0
    iterations: int = 0
    burn_in: int = 0
    seconds: float = 0.0
    segmentation: Segmentation | None = None
    trace_iterations: Ints = field(default_factory=lambda: np.zeros(0, int))
    traces: Mapping[str, Floats] = field(default_factory=dict)
    acceptance: Mapping[str, tuple[int, int]] = field(default_factory=dict)
    samples: Ints = field(default_factory=lambda: np.zeros((0, 0, 0), int))
    typical_duration: float | None = None

    @property
    def stage(self) -> str:
        """What the run is doing, in a few words for a progress bar."""
        if self.status == "compiling":
            return "Compiling the sampler, once only"
        if self.status == "waiting":
            return "Waiting for a Dask worker"
        return f"Iteration {self.iteration} of {self.iterations}"
