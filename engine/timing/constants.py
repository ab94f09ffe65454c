"""The constants that shape found events, repetitions and cycles."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Constants:
    """A *reach* is how long the motion round an event takes to change, which is 0.3 s in a walk.

    A *likeness* is a cosine between two stretches of motion, from -1 to 1.
    """

    # What a finder may hold
    max_examples: int = 24  # of one name
    max_matches: int = 48  # that join the examples of one kind
    max_kinds: int = 4  # of one name
    studied_seconds: float = 600.0  # of takes, beyond those with examples

    # Matching stretches
    reach_seconds: float = 0.3  # unless the motion is slower, or repeats faster
    max_reach_seconds: float = 2.4
    steps_per_reach: int = 12
    stretches: tuple[float, ...] = (0.8, 1.0, 1.25)  # of an example's length
    compression: float = 2.0  # per deviation; large swings count by their logarithm
    posture_removed: float = 0.5  # share of a stretch's mean
    quiet: float = 0.3  # share of the examples' amplitude below which likeness fades
    neighbors: int = 3  # templates whose likenesses are averaged
    same_kind: float = 0.35  # likeness
    sure: float = 0.55  # likeness of a match that is learnt from
    accepted: float = 0.55  # likeness of a match that needs no help from its neighbours
    alone: float = 0.42  # likeness of a match that needs a neighbour on one side only
    considered: float = 0.15  # likeness
    min_apart: float = 1.5  # reaches between events of one name
    min_shared: float = 0.25  # share of the signals' weight that a take must have
    mirrors: bool = True  # whether "left" examples also teach "right"

    # The order of events
    order_bonus: float = 0.35  # likeness, for following the usual event after the usual time
    order_spread: float = 0.3  # share of the usual time

    # Aligning to the frame
    fine_steps_per_reach: int = 60
    half_window: int = 12  # fine steps
    max_shift: int = 14  # fine steps
    smoothing: float = 2.0  # fine steps
    prior_examples: float = 3.0  # how many examples the matches' agreement counts for
    take_prior: float = 2.0  # examples elsewhere that a take's own must outweigh
    same_event: float = 0.12  # seconds within which a person's event replaces a found one
    doubtful: float = 0.75  # confidence below which a found event is worth a look

    # Repetitions. An *agreement* is the share of a piece's variance that a template explains.
    shortest_repetition: float = 0.2  # seconds
    least_swing: float = 0.015  # deviation of a body's liveliest signal, in metres
    least_column_swing: float = 0.15  # the same of a table's, as a share of that in the whole take
    blur: float = 0.05  # share of the strongest period
    components: int = 8
    prominences: tuple[float, ...] = (0.2, 0.35, 0.55)  # shares of the farthest from a pose
    repeats: float = 0.45  # mean agreement of a bout that is cut
    repeats_twice: float = 0.7  # the same, where there are only two pieces to compare
    finer: float = 0.15  # agreement that may be lost by cutting into more pieces
    follows: float = 0.2  # agreement of a repetition with a person's example
    whole: float = 0.6  # share of the usual path from which a bout's end is a repetition
    slack: float = 0.3  # the share below which it joins the repetition beside it

    # Cycles
    longest_cycle: float = 1.6  # times the take's median; beyond it lies a pause or a missed event


DEFAULTS = Constants()
