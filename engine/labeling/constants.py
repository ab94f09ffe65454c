"""The constants that shape a `Labeler`. The `naming` and `taught` benchmarks ablate them."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Constants:
    """Durations are in typical durations of a behaviour unless stated, and likeness is a cosine."""

    # The quick learner: kernel ridge regression on the description.
    sharpness: float = 1.4  # of its kernel, on points whose mean squared length is one
    ridge: float = 1.4
    trend_weight: float = 0.4  # of the change from a little before to a little after
    trend_reach: float = 0.12
    self_taught: float = 0.9  # the share of a score that is learnt from its own first labels
    background: float = 0.4  # of "not of interest", unless the takes are completely labelled
    switch_cost: float = 0.2  # of a change of label, against a step's log probability

    # How far an example is trusted.
    sliver: float = 0.06  # one this short names nothing else
    clash: float = 0.85  # likeness to another behaviour's example at which it is doubted
    unchecked: float = 0.7  # the most confidence in a behaviour that has only stand-ins

    # What is unlike every example.
    same: float = 0.77  # two segments that are surely one behaviour
    style: float = 0.6  # a segment and another performer's example of its behaviour
    phase: float = 0.35  # a brief segment and an example, for it to be a phase of its run
    brief: float = 0.7
    hops: int = 8  # of a chain of segments that are the same, from an example
    strange: float = 6.0  # a squared distance between postures, in variances within a take

    # The committee, which learns from many labels.
    many: float = 3.0  # bouts a behaviour, above which it is called on
    windows: tuple[float, ...] = (0.7, 2.0, 6.0)  # standard deviations, in steps
    context: float = 1.2  # windows before and after a step
    adaptation: float = 1.0  # how far a take is centred and scaled by its own mean and spread
    relevance: float = 0.25  # the power of the share of a feature's variance that classes explain
    style_weight: float = 500.0  # against the directions in which takes differ within a class
    cue_sharpness: float = 1.3
    cue_ridge: float = 0.15
    tree_classes: int = 5  # the most for which boosted trees are grown; each needs its own
    steps_a_bout: float = 3.5  # the analysis rate is raised until short bouts have this many
    shortest: float = 0.5  # of a behaviour's short labelled bouts; no guess is shorter


LABELING = Constants()
