"""How well one label table agrees with another."""

import math
from typing import NamedTuple

import numpy as np
import pandas as pd
import scipy  # which loads `optimize` on first use; a default fit never needs it

from mocap_io.errors import InputError
from mocap_io.labels.align import frame_rates, on_common_frames
from mocap_io.labels.conventions import NOT_OF_INTEREST
from mocap_io.labels.table import with_blanks_named
from mocap_io.utils.arrays import Floats, Ints

BOUNDARY_SECONDS = 0.5
UNSTATED_FPS = 120.0
MAX_LABEL_PAIRS = 10_000_000  # the two tables' numbers of distinct labels, multiplied


class _Headline(NamedTuple):
    hamming: float
    adjusted_rand_index: float
    boundary_f1: float


class Scores(_Headline):
    """Agreement over the frames that have a true label, in the takes that both tables name.

    It unpacks as its first three attributes.

    Attributes:
        hamming: the share of frames that are wrong once labels are matched one to one.
        adjusted_rand_index: 1 for the same grouping of frames, about 0 for chance.
        boundary_f1: of changes of label, which are found if within half a second of a true one.
        kappa: Cohen's kappa, with labels compared by name, as for two people's labels.
        matched_kappa: Cohen's kappa once labels are matched one to one, as for unnamed behaviours.
        confusion: frames for each true label (rows) and predicted label (columns). The column ""
            is there if some have no predicted label.
    """

    kappa: float = math.nan
    matched_kappa: float = math.nan
    confusion: pd.DataFrame = pd.DataFrame()

    def __repr__(self) -> str:
        values = self._asdict() | {"kappa": self.kappa, "matched_kappa": self.matched_kappa}
        return f"Scores({', '.join(f'{name}={value!r}' for name, value in values.items())})"


class _Rows(NamedTuple):
    """Labelled segments in order, with the takes laid end to end."""

    starts: Ints  # frames from 0
    stops: Ints
    labels: Ints  # from 1
    takes: Ints
    names: list

    def at(self, frames: Ints) -> Ints:
        """Return the label of each frame, or 0."""
        row = np.searchsorted(self.starts, frames, side="right") - 1
        inside = frames < np.append(self.stops, -1)[row]
        return np.where(inside & (row >= 0), np.append(self.labels, 0)[row], 0)

    def changes(self) -> tuple[Ints, Ints]:
        """Return where the label changes, and in which take. Across a gap it is in the middle."""
        changed = (self.labels[1:] != self.labels[:-1]) & (self.takes[1:] == self.takes[:-1])
        return (self.starts[1:] + self.stops[:-1])[changed] // 2, self.takes[1:][changed]


def score(predicted: pd.DataFrame, truth: pd.DataFrame, complete: bool = False) -> Scores:
    """Compare two label tables frame by frame.

    Args:
        predicted: the labels to judge. A frame with no label here is wrong.
        truth: the labels to judge them by. A frame with no label here does not count. If both
            tables have several tiers, each is compared with its namesake and the frames are pooled.
        complete: whether the truth's takes are completely labelled. Its blanks then count, as the
            label "Not of interest", which a predicted blank matches.

    Returns:
        The `Scores`.

    Raises:
        InputError: if the tables share no labelled take, or have more than `MAX_LABEL_PAIRS`.
    """
    predicted, truth = _comparable(predicted, truth)
    takes = pd.Index(truth["recording"].unique())
    rates = frame_rates(truth) | frame_rates(predicted)
    reach = BOUNDARY_SECONDS * np.array([rates.get(take, UNSTATED_FPS) for take in takes])
    ends = pd.concat([t.groupby("recording")["end_frame"].max() for t in (predicted, truth)])
    ends = ends.groupby(level=0).max()[takes]
    if complete:
        truth = with_blanks_named(truth, ends.to_dict())
    if (truth["label"] == NOT_OF_INTEREST).any():
        predicted = with_blanks_named(predicted, ends.to_dict())
    # The space between takes keeps a boundary from being matched in the next one.
    lengths = ends.to_numpy(int) + int(reach.max()) + 1
    ours, theirs = (_rows(t, takes, np.cumsum(lengths) - lengths) for t in (predicted, truth))
    if len(ours.names) * len(theirs.names) > MAX_LABEL_PAIRS:
        raise InputError(
            f"The two sets have {len(ours.names):,} and {len(theirs.names):,} distinct labels, and"
            f" their product is over the limit of {MAX_LABEL_PAIRS:,}; check that the label column"
            " holds names of behaviours."
        )
    table = _confusion(ours, theirs)
    if not table.any():
        raise InputError("The true labels cover no frame of the takes in common; check them.")
    matched = scipy.optimize.linear_sum_assignment(table[:, 1:], maximize=True)
    by_name = {str(name): at for at, name in enumerate(ours.names)}
    columns = np.array([by_name.get(str(name), -1) for name in theirs.names])
    namesakes = np.flatnonzero(columns >= 0), columns[columns >= 0]
    scores = Scores(
        float(1.0 - table[:, 1:][matched].sum() / table.sum()),
        _adjusted_rand_index(table),
        _boundary_f1(ours, theirs, reach),
    )
    scores.kappa, scores.matched_kappa = _kappa(table, *namesakes), _kappa(table, *matched)
    scores.confusion = _labeled(table, theirs.names, ours.names, namesakes[1])
    return scores


def _comparable(predicted: pd.DataFrame, truth: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return the rows of the takes that both name, with frames."""
    tiered = ["tier" in table and table["tier"].nunique() > 1 for table in (predicted, truth)]
    if all(tiered):
        predicted, truth = _tiers_as_takes(predicted), _tiers_as_takes(truth)
    elif any(tiered):
        raise InputError("Only one set of labels has several tiers; pass the rows of one tier.")
    truth = truth[truth["recording"].isin(predicted["recording"].unique())]
    predicted = predicted[predicted["recording"].isin(truth["recording"].unique())]
    if truth.empty:
        raise InputError("The two sets of labels have no take in common; check their names.")
    if "start_frame" in predicted and "start_frame" in truth:
        return predicted, truth
    framed = on_common_frames(predicted, truth)
    if framed is None:
        raise InputError(
            "One set of labels has only frames and one only seconds; give read_labels the takes."
        )
    return framed


def _tiers_as_takes(table: pd.DataFrame) -> pd.DataFrame:
    prefix, labels = table["tier"].astype(str) + ": ", table["label"].fillna("").astype(str)
    return table.assign(
        recording=prefix + table["recording"].astype(str),
        label=labels.mask(labels != "", prefix + labels),
    )


def _rows(table: pd.DataFrame, takes: pd.Index, offsets: Ints) -> _Rows:
    is_labeled = table["label"].notna() & (table["label"] != "")
    table = table[is_labeled & (table["end_frame"] >= table["start_frame"])]
    take = takes.get_indexer(table["recording"])
    starts = table["start_frame"].to_numpy(int) - 1 + offsets[take]
    stops = table["end_frame"].to_numpy(int) + offsets[take]
    order = np.argsort(starts, kind="stable")
    labels, names = pd.factorize(table["label"].to_numpy(object)[order])
    return _Rows(starts[order], stops[order], labels + 1, take[order], list(names))


def _confusion(ours: _Rows, theirs: _Rows) -> Floats:
    """Count the frames of each true label (rows) by predicted label; column 0 is for none."""
    edges = np.sort(np.concatenate([ours.starts, ours.stops, theirs.starts, theirs.stops]))
    shape = len(theirs.names) + 1, len(ours.names) + 1
    cells = theirs.at(edges[:-1]) * shape[1] + ours.at(edges[:-1])
    counts = np.bincount(cells, np.diff(edges), shape[0] * shape[1])
    return np.asarray(counts, float).reshape(shape)[1:]


def _labeled(table: Floats, true: list, predicted: list, namesakes: Ints) -> pd.DataFrame:
    """Order the columns so that shared names come first, as in the rows, and no label last."""
    others = np.setdiff1d(np.arange(len(predicted)), namesakes)
    order = [*(namesakes + 1), *(others + 1), *([0] if table[:, 0].any() else [])]
    columns = pd.Index(["", *predicted], name="predicted")[order]
    return pd.DataFrame(table[:, order].astype(int), pd.Index(true, name="true"), columns)


def _kappa(table: Floats, rows: Ints, columns: Ints) -> float:
    """Cohen's kappa, if each true label in `rows` is the predicted one beside it in `columns`."""
    total = table.sum()
    observed = table[rows, columns + 1].sum() / total
    chance = table.sum(axis=1)[rows] @ table.sum(axis=0)[columns + 1] / total**2
    return float((observed - chance) / (1 - chance)) if chance < 1 - 1e-12 else 1.0


def _boundary_f1(ours: _Rows, theirs: _Rows, reach: Floats) -> float:
    """Match boundaries one to one, each true one to the earliest free one within its reach."""
    (guessed, _), (true, takes) = ours.changes(), theirs.changes()
    firsts = np.searchsorted(guessed, true - reach[takes])
    stops = np.searchsorted(guessed, true + reach[takes], side="right")
    matched, free = [], 0
    for first, stop in zip(firsts.tolist(), stops.tolist(), strict=True):
        if first > free:
            free = first
        if free < stop:
            matched.append(free)
            free += 1
    judged = (theirs.at(guessed - 1) > 0) & (theirs.at(guessed) > 0)
    judged[matched] = True
    total = int(judged.sum()) + len(true)
    return 2 * len(matched) / total if total else 1.0


def _adjusted_rand_index(table: Floats) -> float:
    def pairs(counts: Floats) -> float:
        return float(np.sum(counts * (counts - 1) / 2))

    rows, columns = pairs(table.sum(axis=1)), pairs(table.sum(axis=0))
    chance = rows * columns / max(pairs(table.sum(keepdims=True)), 1.0)
    best = (rows + columns) / 2
    return (
        (pairs(table[table > 1]) - chance) / (best - chance) if best > chance * (1 + 1e-12) else 1.0
    )
