"""What the samples say about how far a result can be trusted."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from engine.discovery.segmentation import MISSING
from engine.evaluation.matching import overlaps
from engine.inference.moves.metropolis_hastings import KINDS
from engine.inference.recipes import recipe_for
from engine.inference.sweep import TRACES
from engine.model.design_matrix import UNPINNED
from engine.run.fit import Fit
from engine.run.snapshot import Snapshot
from mocap_io.utils.arrays import Floats, Ints

MIN_SHARE = 0.02  # of a take, for a behaviour to count as one of its features
HIGH_AGREEMENT, FAIR_AGREEMENT = 0.9, 0.75
# Two levels of log probability are far apart if the gap is above both of these.
FAR_DEVIATIONS, FAR_NATS = 4.0, 10.0


class Agreement(NamedTuple):
    """The mean `share` of samples that back a step's behaviour, and what to make of it."""

    share: float
    words: str


def agreement(snapshot: Snapshot, groups: Ints | None = None) -> Agreement:
    """How well the chains of `snapshot` agree, with advice on whether to sample more.

    `groups` gives each variant's behaviour; by default it is the recipe's own grouping.
    """
    if (result := snapshot.segmentation) is None:
        return Agreement(0.0, "Nothing has been sampled yet.")
    backing = np.concatenate(result.agreement(result.grouping() if groups is None else groups))
    known = np.concatenate([take.variants for take in result.takes]) != MISSING
    share = float(backing[known].mean())
    if len(snapshot.samples) < 2:
        return Agreement(share, "One chain has nothing to be compared with; run two or more.")
    if snapshot.iteration < snapshot.burn_in:
        advice = "The chains are still in their burn-in."
    elif problem := convergence_problem(snapshot.traces.get("log_probability", np.zeros((0, 0)))):
        advice = f"{problem} More sampling may change the labels."
    elif share >= HIGH_AGREEMENT:
        advice = "The chains have levelled off together, so more sampling should change little."
    elif share >= FAIR_AGREEMENT:
        advice = "The chains differ in places: check the segments with a dark strip beneath."
    else:
        advice = "The chains differ widely: sample for longer, or treat the labels as a first try."
    return Agreement(share, f"{advice} Chains can agree and still be wrong.")


def convergence_problem(log_probability: Floats) -> str:
    """A sentence on how (chains, iterations) traces show a lack of convergence, or ""."""
    quarter = log_probability.shape[1] // 4
    if quarter < 2:
        return "There are too few iterations to tell whether the chains have settled."
    recent, earlier = log_probability[:, -quarter:], log_probability[:, -2 * quarter : -quarter]
    levels = recent.mean(axis=1)
    # The median ignores a chain that has just jumped, whose deviation would hide its own lead.
    deviation = np.median(np.median(np.abs(recent - np.median(recent, 1, keepdims=True)), 1))
    far = max(FAR_DEVIATIONS * 1.48 * deviation, FAR_NATS)
    ends = np.sort(recent[:, -max(quarter // 4, 1) :].mean(axis=1))
    if ends[-1] - ends[-2] > far:
        return f"One chain is far above the rest, by {ends[-1] - ends[-2]:,.0f} in log probability."
    if behind := int((ends[-1] - ends > far).sum()):
        chains = "One chain is" if behind == 1 else f"{behind} chains are"
        return f"{chains} far below the best in log probability."
    if np.median(levels - earlier.mean(axis=1)) > far:
        return "The log probability is still rising."
    return ""


def feature_probabilities(snapshot: Snapshot, groups: Ints | None = None) -> Floats:
    """(takes, groups): the share of samples in which a group labels over 2% of a take.

    `groups` gives each variant's column. In each take, a sample's behaviour stands for the group
    that it overlaps most there.
    """
    segmentation = snapshot.segmentation
    if segmentation is None:
        return np.zeros((0, 0))
    groups = segmentation.grouping() if groups is None else np.asarray(groups)
    variants = np.concatenate([take.variants for take in segmentation.takes])
    lengths = [len(take.variants) for take in segmentation.takes]
    known = variants != MISSING
    labels, takes = groups[variants[known]], np.repeat(np.arange(len(lengths)), lengths)[known]
    votes = [take.votes for take in segmentation.takes if take.votes is not None]
    # Without votes the run is an old one, whose samples cover every step.
    samples = np.hstack(votes) if votes else snapshot.samples.reshape(-1, len(variants))
    samples = samples[:, known].astype(int)
    present = np.zeros((len(lengths), groups.max() + 1))
    for sample in samples:
        uses = np.unique(takes * (int(sample.max()) + 1) + sample, return_inverse=True)[1]
        steps = overlaps(takes, overlaps(uses, labels).argmax(axis=1)[uses])
        rows, columns = steps.shape
        present[:rows, :columns] += steps > MIN_SHARE * steps.sum(axis=1, keepdims=True)
    return present / len(samples)


def stored_snapshot(fit: Fit) -> Snapshot:
    """The last snapshot of the run that made `fit`, from its checkpoint alone.

    It needs no takes, so it holds even when the takes, settings or pins have changed since.
    A checkpoint that is missing or of another layout gives no traces and no samples.
    """
    recipe, stored = recipe_for(fit.settings, fit.transform), fit.checkpoint
    result = {
        "iteration": fit.iterations,
        "iterations": max(fit.iterations, recipe.iterations),
        "burn_in": int(recipe.burn_in * recipe.iterations),
        "seconds": fit.sampling_seconds,
        "segmentation": fit.segmentation,
        "typical_duration": fit.typical_duration,
    }
    try:
        iterations, samples = stored["trace_iterations"], stored["samples"]
        traces = stored["traces"].reshape(len(samples), len(iterations), len(TRACES))
        counts = zip(KINDS, stored["tally"].tolist(), strict=True)
        result |= {
            "trace_iterations": iterations,
            "traces": dict(zip(TRACES, np.moveaxis(traces, 2, 0), strict=True)),
            "acceptance": {kind: (accepted, made) for kind, (accepted, made) in counts if made},
            "samples": samples,
        }
    except (KeyError, ValueError):
        pass
    return Snapshot(**result)  # type: ignore[arg-type]


def has_pins(fit: Fit, pins: pd.DataFrame | None) -> bool:
    """Whether the label table `pins` holds as many steps as were held in the run of `fit`."""
    held = np.count_nonzero(np.asarray(fit.checkpoint.get("pins", ())) != UNPINNED)
    held = fit.checkpoint.get("held", [held])[0]
    takes, wanted = {take.name: take for take in fit.segmentation.takes}, 0
    for row in () if pins is None else pins[pins["label"] != ""].itertuples():
        take = takes[row.recording]
        middles = (take.edges[:-1] + take.edges[1:]) // 2
        steps = slice(*np.searchsorted(middles, [row.start_frame - 1, row.end_frame]))
        wanted += int(np.count_nonzero(take.variants[steps] != MISSING))
    return bool(held == wanted)
