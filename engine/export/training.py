"""A training set: values and a label for each frame, in splits that keep performers apart."""

import io
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple, Protocol

import numpy as np
import pandas as pd

from engine.evaluation.folds import dealt, take_groups
from engine.export.labeled_takes import LabeledTakes
from engine.export.record import record_file, record_of
from engine.statistics.groups import performer_attribute
from mocap_io.errors import InputError
from mocap_io.labels.conventions import NOT_OF_INTEREST
from mocap_io.recording import Recording
from mocap_io.text.cells import as_cell
from mocap_io.utils.arrays import Bools, Floats, Ints
from mocap_io.utils.names import distinct, listed
from mocap_io.utils.safe_write import write_file

if TYPE_CHECKING:
    from engine.description.description import Description

VALUES = ("features", "points")
FORMATS = ("npz", "csv")
SPLITS = ("train", "validation", "test")
SHARES = (0.7, 0.15, 0.15)
NO_LABEL = -1
_FACTS = ("recording", "performer", "split", "frame", "time_s", "label", "checked")


class HasMotion(Protocol):
    """A project, or one of its tiers."""

    def labeled_takes(self) -> LabeledTakes: ...

    def motion_description(self) -> "Description": ...


class _Part(NamedTuple):
    """One take's rows. `frames` count from 0."""

    take: Recording
    frames: Ints
    classes: Ints
    checked: Bools


def export_training_set(
    project: HasMotion,
    folder: str | Path,
    *,
    values: str = "features",
    formats: Sequence[str] = FORMATS,
    checked_only: bool = False,
    shares: Sequence[float] = SHARES,
    seed: int = 0,
    notes: list[str] | None = None,
) -> list[Path]:
    """Write a row for each frame of the labelled takes, as `training.npz` and `training.csv`.

    Args:
        project: a project, which stands for its first tier, or a tier.
        values: "features" for the description of motion, or "points" for the coordinates, which
            for a table are its columns.
        formats: "npz", "csv" or both.
        checked_only: only the frames that a person set or confirmed.
        shares: of the labelled frames, for training, validation and testing.
        seed: of the order in which performers, or else takes, are dealt to those.
        notes: a list to which warnings for the user are added.

    Returns:
        The paths that were written.
    """
    files = training_files(project, values, formats, checked_only, shares, seed, notes)
    return [write_file(Path(folder, name), content) for name, content in files]


def training_files(
    project: HasMotion,
    values: str = "features",
    formats: Sequence[str] = FORMATS,
    checked_only: bool = False,
    shares: Sequence[float] = SHARES,
    seed: int = 0,
    notes: list[str] | None = None,
) -> Iterator[tuple[str, Iterable[bytes]]]:
    """Yield the name of each file of `export_training_set`, and its content in pieces."""
    formats = [formats] if isinstance(formats, str) else formats
    if values not in VALUES or not formats or not set(formats) <= set(FORMATS):
        raise InputError("A training set has features or points, as npz or csv; choose from these.")
    if len(shares) != len(SPLITS) or not (min(shares) >= 0 and 0 < sum(shares) < np.inf):
        raise InputError("Give three shares, for training, validation and testing: 70, 15, 15.")
    made = _TrainingSet(project, values, checked_only, shares, seed)
    if notes is not None:
        notes += made.notes
    options = {"values": values, "checked_only": checked_only, "seed": int(seed)}
    options["shares"] = [float(share) for share in shares]
    splits = dict(zip((part.take.name for part in made.parts), made.splits, strict=True))
    details = options | {"splits": splits, "notes": made.notes}
    name, record = record_file(record_of(made.labeled) | {"training_set": details}, "training")
    if "npz" in formats:
        yield "training.npz", [made.npz(record.decode())]
    if "csv" in formats:
        yield "training.csv", made.csv()
    yield name, [record]


class _TrainingSet:
    def __init__(
        self,
        project: HasMotion,
        values: str,
        checked_only: bool,
        shares: Sequence[float],
        seed: int,
    ) -> None:
        self.labeled = labeled = project.labeled_takes()
        self.notes: list[str] = []
        self.names, self.parts = _parts(labeled, checked_only)
        self._description = project.motion_description() if values == "features" else None
        if self._description:
            self._keep_described(self._description)
            width = self._description.embedding.shape[1]
            self.columns = [f"feature_{number}" for number in range(1, width + 1)]
        else:
            self.columns = list(dict.fromkeys(n for p in self.parts for n in _names_of(p.take)))
        attribute = performer_attribute(labeled.attributes)
        self.performers = labeled.attributes[attribute].to_dict() if attribute else {}
        self.splits = self._split(shares, seed)
        if not all(part.checked[part.classes != NO_LABEL].all() for part in self.parts):
            self.notes.append(
                "Some labels are guesses, which were learnt across the splits; test on the checked."
            )

    def _keep_described(self, description: "Description") -> None:
        known = set(description.names).difference(description.transform.left_out)
        if left := [part.take.name for part in self.parts if part.take.name not in known]:
            self.notes.append(f"Left out, as they lack the others' channels: {listed(left)}.")
        self.parts = [part for part in self.parts if part.take.name in known]
        if not self.parts:
            raise InputError("The labelled takes have no features; export their points.")

    def _split(self, shares: Sequence[float], seed: int) -> list[str]:
        takes = [part.take for part in self.parts]
        groups = take_groups(takes, self.performers)
        sizes = np.bincount(groups, [(part.classes != NO_LABEL).sum() for part in self.parts])
        order = (0, 2, 1)  # of two groups, the second is for testing
        splits = [SPLITS[order[at]] for at in dealt(sizes, [shares[at] for at in order], seed)]
        if unknown := [take.name for take in takes if not self.performers.get(take.name)]:
            self.notes.append(
                f"No performer is given for {listed(unknown)}, so one may be in several splits."
            )
        if empty := [
            n for n, share in zip(SPLITS, shares, strict=True) if share and n not in splits
        ]:
            self.notes.append(f"Too few performers or takes to fill: {', '.join(empty)}.")
        return [splits[group] for group in groups]

    def _values(self, part: _Part) -> Floats:
        take, description = part.take, self._description
        if description:
            at = description.names.index(take.name)
            steps = np.searchsorted(description.edges[at][:-1], part.frames, side="right") - 1
            steps += description.offsets[at]
            return np.where(description.known[steps, None], description.embedding[steps], np.nan)
        own = take.points[..., : 3 - take.planar] if take.point_names else take.columns
        places = pd.Index(self.columns).get_indexer(_names_of(take))
        values = np.full((len(part.frames), len(self.columns)), np.nan, np.float32)
        values[:, places] = own[part.frames].reshape(len(part.frames), -1)
        return values

    def npz(self, record: str) -> bytes:
        """Arrays of numbers and plain text, which load without pickle."""
        parts, buffer = self.parts, io.BytesIO()
        takes = np.repeat(np.arange(len(parts)), [len(part.frames) for part in parts])
        np.savez_compressed(
            buffer,
            X=np.concatenate([self._values(part) for part in parts], dtype=np.float32),
            y=np.concatenate([part.classes for part in parts]),
            checked=np.concatenate([part.checked for part in parts]),
            split=np.array(self.splits)[takes],
            take=takes,
            frame=np.concatenate([part.frames + 1 for part in parts]),
            columns=np.array(self.columns),
            classes=np.array(self.names),
            recordings=np.array([part.take.name for part in parts]),
            performers=np.array([self.performers.get(part.take.name, "") for part in parts]),
            fps=np.array([part.take.fps for part in parts]),
            record=np.array(record),
        )
        return buffer.getvalue()

    def csv(self) -> Iterator[bytes]:
        """The long table, take by take."""
        headings = [as_cell(name) for name in distinct([*_FACTS, *self.columns])]
        labels = np.array([*map(as_cell, self.names), ""], object)
        for at, (part, split) in enumerate(zip(self.parts, self.splits, strict=True)):
            name, times = part.take.name, (part.frames / part.take.fps).round(6).astype(str)
            facts = [as_cell(name), as_cell(self.performers.get(name, "")), split, part.frames + 1]
            facts += [times, labels[part.classes], part.checked]
            table = pd.DataFrame(dict(zip(_FACTS, facts, strict=True)))
            table = table.join(pd.DataFrame(self._values(part)))
            header = headings if at == 0 else False
            text = table.to_csv(
                index=False, header=header, float_format="%.6g", lineterminator="\n"
            )
            yield text.encode(errors="replace")


def _parts(labeled: LabeledTakes, checked_only: bool) -> tuple[list[str], list[_Part]]:
    """The names of the classes, and the takes that have any label."""
    tier = labeled.tiers[0]
    rows = tier.by_source
    rows = rows.assign(
        label=rows["label"].mask(rows["ignored"], NOT_OF_INTEREST), checked=rows["checked"] == 1
    )
    used = set(rows["label"][rows["checked"] | (not checked_only)])
    names = [n for n in (NOT_OF_INTEREST, *(b.label for b in tier.behaviors.values())) if n in used]
    parts = []
    for name, own in rows.groupby("recording", sort=False):
        lengths = (own["end_frame"] - own["start_frame"] + 1).to_numpy()
        classes = pd.Index(names, dtype=object).get_indexer(own["label"]).repeat(lengths)
        checked = own["checked"].to_numpy().repeat(lengths)
        frames = np.flatnonzero(checked | (not checked_only))
        if (classes[frames] != NO_LABEL).any():
            parts.append(_Part(labeled.recording(name), frames, classes[frames], checked[frames]))
    if not parts:
        raise InputError(f"No frame has a {'checked ' * checked_only}label yet; label some first.")
    return names, parts


def _names_of(take: Recording) -> Sequence[str]:
    axes = "xyz"[: 3 - take.planar]
    return distinct([f"{p}.{axis}" for p in take.point_names for axis in axes] or take.column_names)
