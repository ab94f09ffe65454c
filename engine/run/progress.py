"""The fields of a snapshot, from the chains' state."""

from typing import Any

import numpy as np

from engine.discovery.pipeline import segmentation_of
from engine.discovery.prepared_data import PreparedData
from engine.inference.moves.metropolis_hastings import KINDS
from engine.inference.multichain import MultiChainState
from engine.inference.sweep import TRACES
from mocap_io.utils.arrays import Ints


def progress_of(multichain: MultiChainState) -> dict[str, Any]:
    """The fields of a snapshot that can be read off `multichain` at next to no cost."""
    acceptance_counts = zip(KINDS, multichain.acceptance_counts.tolist(), strict=True)
    return {
        "iteration": multichain.iteration,
        "seconds": multichain.seconds,
        "trace_iterations": multichain.trace_iterations,
        "traces": dict(zip(TRACES, np.moveaxis(multichain.traces, 2, 0), strict=True)),
        "acceptance": {
            kind: (accepted, made) for kind, (accepted, made) in acceptance_counts if made
        },
    }


def summarize(prepared: PreparedData, samples: Ints) -> dict[str, Any]:
    """The fields of a snapshot that come from the labels of the chains' samples."""
    flat = samples.reshape(-1, samples.shape[2])
    return {"samples": samples, "segmentation": segmentation_of(prepared, flat)}
