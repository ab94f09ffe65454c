"""The result of a cross-validation: its figures, their intervals, and how far to trust them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from engine.evaluation import tallies
from engine.evaluation.folds import Plan
from engine.evaluation.tallies import Resampler, Tally, ratio, right_true_guessed
from mocap_io.recording import Recording
from mocap_io.utils.arrays import Floats, Ints
from mocap_io.utils.names import listed

MIN_GROUPS, MIN_BOUTS, MIN_BOUTS_EACH = 3, 15, 3
MAX_INTERVAL = 0.4  # of kappa
CLEAR_GAIN = 0.02  # in kappa, between the curve's last two points
FAIR_COVERAGE = 0.25  # of the tested takes' time
NO_GUESS = "(unnamed)"
TOO_FEW = "There are too few labels to tell"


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


def figures_of(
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
