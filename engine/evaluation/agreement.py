"""How well two or more raters agree, with none of them taken as right."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy.ndimage import maximum_filter1d

from engine.evaluation.events import EVENT_SECONDS, compare_events
from engine.evaluation.raters import BLANK, Labels, Rater, frame_codes, read_raters
from mocap_io.errors import InputError
from mocap_io.labels import label_table
from mocap_io.recording import Recording
from mocap_io.utils.arrays import Floats, Ints
from mocap_io.utils.names import listed

MAX_LABELS = 1000


@dataclass(frozen=True, eq=False)
class Agreement:
    """Agreement over every frame of the takes. Blank is a class, with the label "".

    Attributes:
        kappa: Cohen's for two raters and Fleiss's for more; NaN if only one class was ever given.
        share: the share of frames on which two raters agree, as a mean over the pairs.
        exact_kappa: `kappa` with no tolerance.
        raters: their names.
        tolerance: in seconds.
        pairs: `first`, `second`, `kappa` (Cohen's) and `share`, for each pair of raters.
        behaviors: for each `label` against all others, `kappa`, `f1` (the chance that a frame
            which one rater gives it has it from another) and the raters' mean `seconds`.
        takes: `recording`, `kappa`, `share` and `seconds`.
        events: for each `label`, the raters' mean `count`, `f1` over the pairs of raters, and
            `distance_s`, the mean time between two raters' marks of one event.
        stretches: the takes, cut wherever a rater's label changes. It is a label table with each
            rater's label in the tuple `labels`, and `agreed`. `label` is the majority's, if any.
        notes: what was assumed or left out.
    """

    kappa: float
    share: float
    exact_kappa: float
    raters: tuple[str, ...]
    tolerance: float
    pairs: pd.DataFrame = field(repr=False)
    behaviors: pd.DataFrame = field(repr=False)
    takes: pd.DataFrame = field(repr=False)
    events: pd.DataFrame = field(repr=False)
    stretches: pd.DataFrame = field(repr=False)
    notes: tuple[str, ...] = ()

    @property
    def statistic(self) -> str:
        """The name of `kappa`."""
        return "Cohen's kappa" if len(self.raters) == 2 else "Fleiss's kappa"

    @property
    def disagreements(self) -> pd.DataFrame:
        """The `stretches` on which the raters differ."""
        rows = self.stretches[~self.stretches["agreed"]]
        return rows.drop(columns="agreed").reset_index(drop=True)

    def tables(self) -> dict[str, pd.DataFrame]:
        """Return the tables by name, with a column for each rater in `disagreements`."""
        open_rows = self.disagreements.drop(columns="label")
        columns = [f"label of {name}" for name in self.raters]
        given = pd.DataFrame(list(open_rows.pop("labels")), columns=columns)
        plain = {name: getattr(self, name) for name in ("pairs", "behaviors", "takes", "events")}
        return plain | {"disagreements": open_rows.join(given)}

    def __str__(self) -> str:
        slack = f" with a tolerance of {self.tolerance:g} s ({self.exact_kappa:.2f} with none)"
        return (
            f"{self.statistic} is {self.kappa:.2f}{slack if self.tolerance else ''}, for"
            f" {len(self.raters)} raters of {self.takes['seconds'].sum():,.0f} s. Two of them agree"
            f" on {self.share:.0%} of frames."
        )


class _Runs(NamedTuple):
    """Stretches in which no rater's label changes. `codes` is (raters, stretches)."""

    takes: Ints
    starts: Ints
    lengths: Ints
    codes: Ints


def agreement(
    tables: Iterable[Labels] | Mapping[str, Labels],
    takes: Iterable[Recording],
    *,
    tolerance: float = 0.0,
    event_tolerance: float = EVENT_SECONDS,
    tier: str | None = None,
    shared_only: bool = False,
) -> Agreement:
    """Compare two or more raters frame by frame. Their order changes nothing.

    Unlike `score`, this takes nobody as the truth and counts blank frames as a class.

    Args:
        tables: for each rater a label table, a table of events, `Annotations`, or the path of a
            label file or folder. The keys of a mapping name the raters.
        takes: the takes that were rated. One that no rater mentions is left out.
        tolerance: a frame counts as agreed if each rater gives the others' labels within this
            many seconds of it.
        event_tolerance: the most seconds between two marks of the same event.
        tier: the tier to compare, of labels that have several.
        shared_only: leave out a take that some rater does not mention, where by default it counts
            as blank for that rater.

    Raises:
        InputError: for fewer than two raters, or labels that do not fit the takes.
    """
    takes = list(takes)
    return compare_raters(
        read_raters(tables, takes, tier), takes, tolerance, event_tolerance, shared_only
    )


def compare_raters(
    raters: Mapping[str, Rater],
    takes: Sequence[Recording],
    tolerance: float = 0.0,
    event_tolerance: float = EVENT_SECONDS,
    shared_only: bool = False,
) -> Agreement:
    """As `agreement`, for raters that have been read."""
    if len(raters) < 2:
        raise InputError("Agreement needs the labels of two or more raters.")
    if not (0 <= tolerance < math.inf and 0 <= event_tolerance < math.inf):
        raise InputError("A tolerance is a number of seconds, 0 or more.")
    takes, notes = _rated(raters, takes, shared_only)
    labels = sorted({"", *(label for r in raters.values() for label in r.segments["label"])})
    if len(labels) > MAX_LABELS:
        raise InputError(f"There are {len(labels):,} distinct labels; check the label column.")
    exact, runs = _side_by_side(raters, takes, labels, tolerance)
    fps = np.array([take.fps for take in takes])[runs.takes]
    seconds, names = runs.lengths / fps, list(raters)

    def figures(rows: Any = slice(None), columns: Any = slice(None)) -> tuple[float, float]:
        return kappa_and_share(runs.codes[rows][:, columns], runs.lengths[columns])

    pairs = [(names[a], names[b], *figures([a, b])) for a, b in combinations(range(len(names)), 2)]
    by_take = [
        (t.name, *figures(columns=runs.takes == at), t.seconds) for at, t in enumerate(takes)
    ]
    notes += _unshared_labels(raters)
    return Agreement(
        *figures(),
        exact_kappa=kappa_and_share(exact.codes, exact.lengths)[0],
        raters=tuple(names),
        tolerance=float(tolerance),
        pairs=pd.DataFrame(pairs, columns=["first", "second", "kappa", "share"]),
        behaviors=_behaviors(runs, labels, seconds),
        takes=pd.DataFrame(by_take, columns=["recording", "kappa", "share", "seconds"]),
        events=_events(raters, takes, event_tolerance),
        stretches=_stretches(runs, takes, labels, fps),
        notes=(*(note for rater in raters.values() for note in rater.notes), *notes),
    )


def kappa_and_share(codes: Ints, weights: Ints) -> tuple[float, float]:
    """Cohen's or Fleiss's kappa, and the share agreed, of (raters, items) classes from 0."""
    total, classes = weights.sum(), int(codes.max()) + 1
    same = [weights[first == second].sum() for first, second in combinations(codes, 2)]
    share = sum(same) / (len(same) * total)
    counts = np.array([np.bincount(row, weights, classes) for row in codes])
    first, second = counts if len(codes) == 2 else [counts.sum(axis=0) / len(codes)] * 2
    chance = first @ second / float(total) ** 2
    return float((share - chance) / (1 - chance)) if chance < 1 - 1e-12 else math.nan, float(share)


def _rated(
    raters: Mapping[str, Rater], takes: Sequence[Recording], shared_only: bool
) -> tuple[list[Recording], list[str]]:
    own = {name: rater.takes for name, rater in raters.items()}
    counted = set.intersection(*own.values()) if shared_only else set.union(*own.values())
    rated = [take for take in takes if take.name in counted and take.frames]
    if not rated:
        raise InputError("The raters have labelled no take in common; check their recordings.")
    notes = [
        f"{name} has no label in {listed(missing)}, which counts as blank throughout."
        for name in raters
        if (missing := [take.name for take in rated if take.name not in own[name]])
    ]
    if left := [take.name for take in takes if take.name not in counted]:
        who = "not every" if shared_only else "no"
        notes.append(f"Left out, as {who} rater has a label there: {listed(left)}.")
    return rated, notes


def _unshared_labels(raters: Mapping[str, Rater]) -> list[str]:
    """A label that only one rater uses is often another's under a different spelling."""
    used = {name: set(rater.segments["label"]) - {""} for name, rater in raters.items()}
    notes = []
    for name, own in used.items():
        if alone := own.difference(*(other for key, other in used.items() if key != name)):
            notes.append(f"Only {name} uses {listed(sorted(alone))}. Labels are compared by name.")
    return notes


def _side_by_side(
    raters: Mapping[str, Rater], takes: Sequence[Recording], labels: list[str], tolerance: float
) -> tuple[_Runs, _Runs]:
    """The runs as the raters gave them, and once the tolerance is allowed for."""
    codes = {label: code for code, label in enumerate(labels)}
    rows = {name: rater.segments.groupby("recording").indices for name, rater in raters.items()}
    exact, tolerant = [], []
    for at, take in enumerate(takes):
        own = {n: r.segments.iloc[rows[n].get(take.name, [])] for n, r in raters.items()}
        frames = np.array([frame_codes(name, table, take, codes) for name, table in own.items()])
        reach = min(int(tolerance * take.fps + 1e-6), take.frames)
        exact.append(_runs_of(at, frames))
        tolerant.append(_runs_of(at, _forgiven(frames, reach)) if reach else exact[-1])
    return _joined(exact), _joined(tolerant)


def _runs_of(take: int, frames: Ints) -> _Runs:
    starts = np.flatnonzero(np.append(True, (frames[:, 1:] != frames[:, :-1]).any(axis=0)))
    lengths = np.diff(starts, append=frames.shape[1])
    return _Runs(np.full(len(starts), take), starts, lengths, frames[:, starts])


def _joined(parts: list[_Runs]) -> _Runs:
    return _Runs(*(np.concatenate(columns, axis=-1) for columns in zip(*parts, strict=True)))


def _forgiven(frames: Ints, reach: int) -> Ints:
    """Give all raters the commonest label where each has every label there within `reach`."""
    best, most = np.full(frames.shape[1], BLANK), np.zeros(frames.shape[1], int)
    is_near = np.ones(frames.shape[1], bool)
    for code in np.unique(frames):
        has = frames == code
        votes = has.sum(axis=0)
        is_near &= (votes == 0) | maximum_filter1d(has, 2 * reach + 1, axis=1).all(axis=0)
        best[votes > most] = code
        most = np.maximum(most, votes)
    return np.where(is_near, best, frames)


def _behaviors(runs: _Runs, labels: list[str], seconds: Floats) -> pd.DataFrame:
    rows, raters = [], len(runs.codes)
    for code in np.unique(runs.codes):
        has = runs.codes == code
        votes = has.sum(axis=0)
        f1 = (votes * (votes - 1)) @ runs.lengths / ((raters - 1) * votes @ runs.lengths)
        kappa = kappa_and_share(has.astype(int), runs.lengths)[0]
        rows.append((labels[code], kappa, f1, votes @ seconds / raters))
    return pd.DataFrame(rows, columns=["label", "kappa", "f1", "seconds"])


def _events(raters: Mapping[str, Rater], takes: Sequence[Recording], reach: float) -> pd.DataFrame:
    rates = {take.name: take.fps for take in takes}
    pairs = list(combinations((rater.events for rater in raters.values()), 2))
    table = pd.concat([compare_events(first, second, rates, reach) for first, second in pairs])
    sums = table.drop(columns="recording").groupby("label").sum().astype(float)
    marks = sums["first"] + sums["second"]
    figures = {
        "count": marks / (2 * len(pairs)),
        "f1": 2 * sums["matched"] / marks,
        "distance_s": sums["distance_s"] / sums["matched"],
    }
    return pd.DataFrame(figures).reset_index()


def _stretches(
    runs: _Runs, takes: Sequence[Recording], labels: list[str], fps: Floats
) -> pd.DataFrame:
    given = np.array(labels, object)[runs.codes]
    votes = (runs.codes[:, None] == runs.codes).sum(axis=0)
    likeliest = given[votes.argmax(axis=0), np.arange(len(runs.starts))]
    majority = np.where(2 * votes.max(axis=0) > len(given), likeliest, "")
    names = np.array([take.name for take in takes], object)[runs.takes]
    table = label_table(names, runs.starts, runs.starts + runs.lengths, fps, majority)
    return table.assign(labels=list(zip(*given, strict=True)), agreed=votes[0] == len(given))
