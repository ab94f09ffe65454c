"""Imports and exports."""

from collections import defaultdict
from functools import partial
from pathlib import Path

import pandas as pd

from engine.export import formats
from engine.export.annotations import ethogram_of
from engine.export.ethogram import read_ethogram
from engine.export.labeled_takes import LabeledTakes, LabeledTier
from engine.export.methods import methods_of
from engine.export.record import Record, record_of
from engine.project.checks import checks_of
from engine.project.editing import segments as segment_edits
from engine.project.editing.imports import with_annotations
from engine.project.interface.base import ProjectBase
from engine.project.state.losses import losses
from engine.project.state.project_state import ProjectState
from engine.project.storage.project_file import ProjectFile
from engine.project.storage.sqlite import is_project
from mocap_io.errors import InputError
from mocap_io.labels import Annotations, EthogramEntry


class ExchangeCalls(ProjectBase):
    """The project itself exports all its tiers, and one of its tiers only that tier."""

    def import_labels(
        self, table: pd.DataFrame, confirmed: bool = False, complete: bool = False
    ) -> None:
        """Lay a label `table` over its takes: to be corrected or, if `confirmed`, as pins.

        Rows go to the tiers that a `tier` column names, and else to this one. Nothing spreads until
        `propagate` is called.

        Args:
            complete: whether its takes are completely labelled; see `mark_complete`.
        """
        if "tier" in table and len(table):
            self.import_annotations(Annotations(table), confirmed, complete)
        else:
            self._edit(segment_edits.import_labels, table, confirmed, complete)

    def import_annotations(
        self, annotations: Annotations, confirmed: bool = False, complete: bool = False
    ) -> tuple[str, ...]:
        """Take in tiers, segments, events, comments, an ethogram, attributes and videos.

        Args:
            annotations: what `read_annotations` returns.
            confirmed: whether the segments become pins.
            complete: whether their takes are completely labelled; see `mark_complete`.

        Returns:
            Notes for the user on what was assumed, left out or replaced.
        """
        description = "Import pins" if confirmed else "Import labels"
        return self._import(annotations, description, confirmed, complete)

    @property
    def ethogram(self) -> tuple[EthogramEntry, ...]:
        """The named behaviours with their colours, descriptions and keys, and kinds of event."""
        return ethogram_of(self.labeled_takes(), named_only=True)

    def import_ethogram(self, path: str | Path) -> None:
        """Add or update behaviours from an `ethogram.csv`, a project, or a BORIS or ELAN file."""
        if is_project(path := Path(path)):
            entries = ethogram_of(labeled_takes_of(ProjectFile(path).read(), None), named_only=True)
        else:
            entries = read_ethogram(path)
        if not entries:
            raise InputError(f"{path.name}: it names no behaviour; choose another file.")
        self._import(Annotations(ethogram=entries), "Import an ethogram")

    def labeled_takes(self) -> LabeledTakes:
        """Return the takes and their labels as they are now, for exports and plots."""
        state = self._state
        return labeled_takes_of(state, self._tier and self._tier_in(state))

    def record(self) -> Record:
        """Return how the labels were made, as the plain data that goes with every export."""
        return record_of(self.labeled_takes())

    def methods(self) -> str:
        """Return a methods paragraph with this project's numbers, validating it if need be."""
        return str(methods_of(self.labeled_takes(), validates=True))

    def export(
        self, format: str, folder: str | Path, *, notes: list[str] | None = None
    ) -> list[Path]:
        """Write the labels into `folder`, and return the paths of their files.

        The `record` is written beside them.

        Args:
            format: one of `EXPORT_FORMATS`.
            notes: a list to which warnings for the user are added.
        """
        return formats.write(self.labeled_takes(), format, Path(folder), notes)

    def export_download(self, format: str, *, notes: list[str] | None = None) -> tuple[str, bytes]:
        """As `export`, but return a file name and its content. Several files come as a zip."""
        return formats.bundle(self.labeled_takes(), format, notes)

    def _import(
        self,
        annotations: Annotations,
        description: str,
        confirmed: bool = False,
        complete: bool = False,
    ) -> tuple[str, ...]:
        notes = list(annotations.notes)

        def step(now: ProjectState) -> ProjectState:
            after, more = with_annotations(
                now, self._tier_in(now), annotations, confirmed, complete
            )
            notes.extend([*more, *losses(now, after)])
            return after.as_one_step(now, description)

        self._autosave.commit_as_seen(step)
        return tuple(notes)


def labeled_takes_of(state: ProjectState, only_tier: int | None) -> LabeledTakes:
    """The takes and labels of a state, in one tier by its id or in all."""
    tiers = tuple(
        LabeledTier(
            state.tier_name(tier),
            labeling.segments,
            labeling.behaviors,
            labeling.time_budget,
            labeling.inputs.fit.fit if labeling.segmentation else None,
            settings=labeling.inputs.fit.settings,
            by_source=labeling.segments_by_source,
            repetitions=state.repetitions(tier),
        )
        for tier, labeling in state.labelings.items()
        if only_tier in (None, tier)
    )
    own, originals = ["", *(tier.name for tier in tiers)], state.contents.originals
    return LabeledTakes(
        recordings=state.recordings,
        tiers=tiers,
        attributes=state.attributes,
        history=lambda: state.history,
        checks=partial(checks_of, state, only_tier),
        events=state.events[state.events["tier"].isin(own)],
        comments=state.comments[state.comments["tier"].isin(own)],
        videos=state.videos,
        event_types=tuple(state.shared.event_types.values()),
        originals={t.name: originals[key].content for key, t in state.takes if key in originals},
        arenas=state.arenas,
        removed_events=partial(_removed_events, state),
    )


def _removed_events(state: ProjectState) -> dict[str, set[tuple[int, str]]]:
    changes = state.contents.history[: state.contents.position]
    events = (event for change in changes for event in change.events.values())
    ever = {event[:3] for event in events if event and not event.is_found}
    names, removed = {key: take.name for key, take in state.takes}, defaultdict(set)
    for take, frame, label in ever - {event[:3] for event in state.shared.events.values()}:
        removed[names.get(take, "")].add((frame + 1, label))
    return removed
