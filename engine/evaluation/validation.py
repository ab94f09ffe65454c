"""Cross-validation: learn without some of a person's labels, and test on those."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import pandas as pd

from engine.evaluation import tallies
from engine.evaluation.folds import Piece, dealt, stretch_edges, take_groups
from engine.evaluation.tallies import Resampler, Tally, ratio, right_true_guessed, tally
from mocap_io.recording import Recording
from mocap_io.utils.arrays import Bools, Floats, Ints
from mocap_io.utils.names import listed
from mocap_io.utils.run_length import run_starts

FOLDS = 5
CURVE_SHARES = (0.5, 1.0)  # of half the labels
GUARD_SECONDS = 2.0  # unused on either side of a tested stretch, as its features reach there
MIN_GROUPS, MIN_BOUTS, MIN_BOUTS_EACH = 3, 15, 3
MAX_INTERVAL = 0.4  # of kappa
CLEAR_GAIN = 0.02  # in kappa, between the curve's last two points
FAIR_COVERAGE = 0.25  # of the tested takes' time
NO_GUESS = "(unnamed)"
TOO_FEW = "There are too few labels to tell"

# From each take's classes by frame, negative where hidden, to a function of a take's position
# that gives that take's classes, negative where it has no guess.
Teach = Callable[[Sequence[Ints]], Callable[[int], Ints]]
Progress = Callable[[int, int], object]


@dataclass(frozen=True, eq=False)
class Validation:
    """How well labels that were left out are found again. Intervals are 95%, over takes.

    Attributes:
        kappa: Cohen's, over the time that a person labelled; "not of interest" is a class.
        enough: false if there are too few labels to tell. With next to none, `folds` is 0.
        left_out: what was left out whole: `take`, `stretch`, or the attribute's name.
        groups, folds: how many of those there are, and in how many turns they were tested.
        summary: `value`, `low` and `high` of `kappa`, `share_right`, `mean_f1`, `segment_f1`,
            `boundary_error_s` (a median) and `time_error_s` (the mean size of `times.error_s`).
        behaviors: for each `label` its true `seconds` and `bouts`, and with `_low` and `_high`:
            `precision`, `recall`, `f1`, `segment_f1` and `time_bias_s`, the mean error in a take.
        confusion: seconds for each true label (rows) and guess (columns).
        takes: `recording`, `fold`, the `seconds` scored, `kappa` and `share_right`.
        times: `true_s`, `found_s` and `error_s` for each `recording` and `label`.
        events: for each `label`, `marked`, `found` and `matched` events, and with `_low` and
            `_high`: `recall`, `precision`, and the mean `error_s` and `bias_s` of their times.
        curve: `kappa`, `low` and `high` by the `seconds` of labels that were learnt from.
        notes: sentences on how far to trust this, and on whether more labels would help.
    """

    kappa: float
    enough: bool
    left_out: str
    groups: int
    folds: int
    summary: pd.DataFrame = field(repr=False)
    behaviors: pd.DataFrame = field(repr=False)
    confusion: pd.DataFrame = field(repr=False)
    takes: pd.DataFrame = field(repr=False)
    times: pd.DataFrame = field(repr=False)
    events: pd.DataFrame = field(repr=False)
    curve: pd.DataFrame = field(repr=False)
    notes: tuple[str, ...] = ()

    @property
    def interval(self) -> tuple[float, float]:
        """That of `kappa`."""
        return float(self.summary.at["kappa", "low"]), float(self.summary.at["kappa", "high"])

    @classmethod
    def without_labels(cls, note: str) -> "Validation":
        """The result where nothing could be tested, for the reason in `note`."""
        summary = pd.DataFrame(np.nan, ["kappa"], ["value", "low", "high"])
        empty = {name: pd.DataFrame() for name in ("behaviors", "confusion", "takes", "times")}
        empty |= {"events": pd.DataFrame(), "curve": pd.DataFrame()}
        return cls(np.nan, False, "", 0, 0, summary, **empty, notes=(note,))

    def tables(self) -> dict[str, pd.DataFrame]:
        """Return the tables that have rows, by name, each with its index as a column."""
        if not self.folds:
            return {"events": self.events} if len(self.events) else {}
        confusion = self.confusion.stack().rename("seconds")
        tables = {"summary": self.summary.rename_axis("figure").reset_index()}
        tables |= {name: getattr(self, name) for name in ("behaviors", "events", "curve")}
        tables |= {"takes": self.takes, "times": self.times, "confusion": confusion.reset_index()}
        return {name: table for name, table in tables.items() if len(table)}

    def __str__(self) -> str:
        if not self.folds:
            return "No behaviour could be tested."
        low, high = self.interval
        return (
            f"On labels that it had not seen, kappa is {self.kappa:.2f} (95% interval {low:.2f} to"
            f" {high:.2f}), and {self.summary.at['share_right', 'value']:.0%} of the time is right."
            f" They were left out by {self.left_out}: {self.groups} in {self.folds} folds."
        )


class Plan(NamedTuple):
    """What is tested: `pieces`, each in one of the `groups`, and each group in one of the folds."""

    pieces: list[Piece]
    groups: Ints
    folds: Ints
    left_out: str


def plan_folds(
    takes: Sequence[Recording],
    weights: Floats,
    performers: pd.Series | None,
    folds: int,
    seed: int,
) -> Plan | None:
    """Leave out whole performers, or else takes. `None` if only one take has any weight.

    Args:
        weights: how much each take has to test on.
        performers: by take name, and named after its attribute.
    """
    tested = np.flatnonzero(weights)
    pieces = [Piece(at, 0, takes[at].frames) for at in tested.tolist()]
    ways: list[tuple[str, Mapping[str, str]]] = [("take", {})]
    if performers is not None:
        ways.insert(0, (str(performers.name), performers.to_dict()))
    for left_out, names in ways:
        groups = np.unique(take_groups(takes, names)[tested], return_inverse=True)[1]
        if groups.any():
            parts = dealt(np.bincount(groups, weights[tested]), [1] * folds, seed)
            return Plan(pieces, groups, parts[groups], left_out)
    return None


def _plan_stretches(truth: Sequence[Ints], folds: int) -> Plan:
    """The individuals of one file are cut at the same frames."""
    tested = [at for at, classes in enumerate(truth) if (classes >= 0).any()]
    edges = stretch_edges(truth[tested[0]], truth[tested[0]] >= 0, folds).tolist()
    parts = [(at, part) for at in tested for part in range(len(edges) - 1)]
    pieces = [Piece(at, edges[part], edges[part + 1]) for at, part in parts]
    groups = np.array([part for _, part in parts])
    return Plan(pieces, groups, groups, "stretch")


def cross_validate(
    takes: Sequence[Recording],
    truth: Sequence[Ints],
    names: Sequence[str],
    teach: Teach,
    performers: pd.Series | None = None,
    folds: int = FOLDS,
    curve: bool = True,
    seed: int = 0,
    progress: Progress = lambda done, total: None,
) -> Validation:
    """Test `teach` on labels that it was not given. The result has no `events`.

    Args:
        truth: for each take, each frame's index into `names`, or a negative number.
        names: the classes, of which the first is "not of interest".
        performers: as for `plan_folds`.
    """
    labeled = np.array([(each >= 0).sum() / t.fps for t, each in zip(takes, truth, strict=True)])
    if len({label for each in truth for label in np.unique(each[each >= 0])}) < 2:
        return Validation.without_labels(
            f"{TOO_FEW}. Label or confirm two or more behaviours, or one and what is not of"
            " interest, in several takes."
        )
    plan = plan_folds(takes, labeled, performers, folds, seed) or _plan_stretches(truth, folds)
    turns = np.unique(plan.folds)
    if len(turns) < 2:
        return Validation.without_labels(f"{TOO_FEW}. Label or confirm some more stretches.")

    # For the curve, each half of the folds is tested in turn, which takes two rounds and not five.
    is_even = turns.searchsorted(plan.folds) % 2 == 0
    points = [(share, [is_even, ~is_even]) for share in CURVE_SHARES[: len(turns) - 1] if curve]
    points.append((1.0, [plan.folds == turn for turn in turns]))
    done, total, results = 0, sum(len(rounds) for _, rounds in points), []
    for share, rounds in points:
        found, learnt = {}, 0.0
        for is_tested in rounds:
            progress(done, total)
            given = _training(takes, truth, plan, is_tested, share, seed)
            seconds = sum((each >= 0).sum() / t.fps for t, each in zip(takes, given, strict=True))
            label = teach(given)
            for index in np.flatnonzero(is_tested).tolist():
                at, start, stop = plan.pieces[index]
                guess = label(at)[start:stop]
                guess = np.where(guess < 0, len(names), guess)
                found[index] = tally(truth[at][start:stop], guess, len(names), takes[at].fps)
            done, learnt = done + 1, learnt + seconds / len(rounds)
        results.append((learnt, [found[index] for index in sorted(found)]))
    progress(total, total)
    return _figures(takes, names, plan, results, seed)


def _training(
    takes: Sequence[Recording],
    truth: Sequence[Ints],
    plan: Plan,
    is_tested: Bools,
    share: float,
    seed: int,
) -> list[Ints]:
    """The labels of a `share` of the groups that are not tested or, of too few, of their bouts."""
    rng = np.random.default_rng(abs(seed))
    groups = rng.permutation(np.unique(plan.groups[~is_tested]))
    by_bout = share * len(groups) < 1
    used = groups if by_bout else groups[: round(share * len(groups))]
    given = [np.broadcast_to(np.int32(-1), len(each)) for each in truth]
    for index in np.flatnonzero(np.isin(plan.groups, used)).tolist():
        at, start, stop = plan.pieces[index]
        given[at] = given[at].copy()
        given[at][start:stop] = truth[at][start:stop]
    for at, start, stop in (plan.pieces[index] for index in np.flatnonzero(is_tested).tolist()):
        if given[at].flags.writeable:
            guard = round(GUARD_SECONDS * takes[at].fps)
            given[at][max(start - guard, 0) : stop + guard] = -1
    for each in (each for each in given if by_bout and each.flags.writeable):
        starts = run_starts(each)
        each[np.repeat(rng.random(len(starts)) > share, np.diff(starts, append=len(each)))] = -1
    return given


def _figures(
    takes: Sequence[Recording],
    names: Sequence[str],
    plan: Plan,
    results: Sequence[tuple[float, list[Tally]]],
    seed: int,
) -> Validation:
    """`results` has the pieces' tallies for each number of seconds learnt from, the most last."""
    final, resampler = results[-1][1], Resampler(len(plan.pieces), seed)
    seconds, segments = (np.array([each[field] for each in final]) for field in (0, 1))
    _, true, found = right_true_guessed(seconds)
    present = np.flatnonzero(true.sum(axis=0))
    named = present[present > 0]
    # Each take's errors beside a one, so that a sum over takes gives their mean.
    errors = np.stack([found - true, np.abs(found - true), np.ones_like(true)], axis=-1)

    def mean_f1(table: Floats) -> Floats:
        occurs = table.sum(axis=-1) > 0
        return ratio(np.nansum(tallies.f1(table) * occurs, axis=-1), occurs.sum(axis=-1))

    estimate = resampler.estimate
    summary = {
        "kappa": estimate(tallies.kappa, seconds),
        "share_right": estimate(tallies.share_right, seconds),
        "mean_f1": estimate(mean_f1, seconds),
        "segment_f1": estimate(tallies.segment_f1, segments.sum(axis=1)),
        "boundary_error_s": resampler.median([each.boundary_errors for each in final]),
        "time_error_s": estimate(lambda e: ratio(e[..., 1], e[..., 2]), errors[:, named].sum(1)),
    }
    by_class = {
        "precision": estimate(lambda t: ratio(*right_true_guessed(t)[::2]), seconds),
        "recall": estimate(lambda t: ratio(*right_true_guessed(t)[:2]), seconds),
        "f1": estimate(tallies.f1, seconds),
        "segment_f1": estimate(tallies.segment_f1, segments),
        "time_bias_s": estimate(lambda e: e[..., 0] / e[..., 2], errors),
    }
    counts = {"label": names, "seconds": true.sum(0), "bouts": segments[..., 0].sum(0).astype(int)}
    behaviors = pd.DataFrame(counts | with_intervals(by_class)).iloc[present]
    curve = [
        (learnt, *estimate(tallies.kappa, np.array([each.seconds for each in own])))
        for learnt, own in results
    ]
    curve_table = pd.DataFrame(curve, columns=["seconds", "kappa", "low", "high"])
    doubts = _doubts(plan, behaviors[behaviors.index > 0], summary["kappa"])
    tested = [takes[at] for at in {piece.take for piece in plan.pieces}]
    notes = [
        *([f"{TOO_FEW}: {'; '.join(doubts)}."] if doubts else _advice(curve_table)),
        *_cautions(plan, names, true, true.sum() / sum(take.seconds for take in tested)),
    ]
    by_take, times = _by_take(takes, names, plan, seconds, present)
    return Validation(
        kappa=float(summary["kappa"][0]),
        enough=not doubts,
        left_out=plan.left_out,
        groups=len(np.unique(plan.groups)),
        folds=len(np.unique(plan.folds)),
        summary=pd.DataFrame.from_dict(summary, "index", columns=["value", "low", "high"]),
        behaviors=behaviors.reset_index(drop=True),
        confusion=_confusion(seconds.sum(axis=0), names, present),
        takes=by_take,
        times=times,
        events=pd.DataFrame(),
        curve=curve_table,
        notes=tuple(notes),
    )


def with_intervals(estimates: Mapping[str, Floats]) -> dict[str, Floats]:
    """Columns for each figure's value and the two ends of its interval."""
    return {
        name + ending: values
        for name, three in estimates.items()
        for ending, values in zip(("", "_low", "_high"), three, strict=True)
    }


def _confusion(seconds: Floats, names: Sequence[str], present: Ints) -> pd.DataFrame:
    columns = np.union1d(present, np.flatnonzero(seconds.sum(axis=0)))
    index = pd.Index([*names, NO_GUESS])
    rows, across = index[present].rename("true"), index[columns].rename("predicted")
    return pd.DataFrame(seconds[np.ix_(present, columns)], rows, across)


def _by_take(
    takes: Sequence[Recording], names: Sequence[str], plan: Plan, seconds: Floats, present: Ints
) -> tuple[pd.DataFrame, pd.DataFrame]:
    own = np.array([takes[piece.take].name for piece in plan.pieces], object)
    scores = {"kappa": tallies.kappa(seconds), "share_right": tallies.share_right(seconds)}
    places = {"recording": own, "fold": plan.folds + 1, "seconds": seconds.sum(axis=(1, 2))}
    true, found = (each[:, present].ravel() for each in right_true_guessed(seconds)[1:])
    labels = np.tile(np.array(names, object)[present], len(own))
    rows = {"recording": own.repeat(len(present)), "label": labels}
    times = pd.DataFrame(rows | {"true_s": true, "found_s": found, "error_s": found - true})
    times = times.groupby(["recording", "label"], sort=False, as_index=False).sum()
    return pd.DataFrame(places | scores), times


def _doubts(plan: Plan, behaviors: pd.DataFrame, kappa: Floats) -> list[str]:
    groups, bouts, doubts = len(np.unique(plan.groups)), behaviors["bouts"], []
    if groups < MIN_GROUPS:
        doubts.append(f"only {groups} parts, by {plan.left_out}, could be left out in turn")
    if bouts.sum() < MIN_BOUTS or bouts.median() < MIN_BOUTS_EACH:
        doubts.append(f"only {bouts.sum()} bouts of {len(bouts)} behaviours are labelled")
    if not kappa[2] - kappa[1] <= MAX_INTERVAL:
        doubts.append("the interval of kappa is wide")
    return doubts


def _advice(curve: pd.DataFrame) -> list[str]:
    if len(curve) < 2:
        return []
    (fewer, more), (half, full) = curve[["seconds", "kappa"]].to_numpy()[-2:].T
    verdict = "would probably help" if full - half >= CLEAR_GAIN else "would add little"
    return [
        f"Learning from {fewer:,.0f} s of labels gives a kappa of {half:.2f}, and from {more:,.0f}"
        f" s {full:.2f}, so more of the same {verdict}."
    ]


def _cautions(plan: Plan, names: Sequence[str], true: Floats, coverage: float) -> list[str]:
    notes = []
    lone = [
        name for name, own in zip(names, true.T, strict=True) if len({*plan.folds[own > 0]}) == 1
    ]
    if lone:
        notes.append(f"Labelled in one fold only, so never learnt when tested: {listed(lone)}.")
    if plan.left_out == "stretch":
        notes.append("Only one take has labels, so this says nothing of other takes or performers.")
    if coverage < FAIR_COVERAGE:
        notes.append(
            f"The labels cover {coverage:.0%} of the tested takes, and may not be a fair sample of"
            " them. A spot check is one."
        )
    return notes
