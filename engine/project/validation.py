"""A tier's labels and the project's events, cross-validated with the learners that spread them."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from weakref import WeakKeyDictionary

import numpy as np
import pandas as pd

from engine.evaluation import event_validation
from engine.evaluation.figures import Validation
from engine.evaluation.validation import FOLDS, Progress, cross_validate
from engine.frames import GAP, IGNORED, UNLABELED
from engine.labeling.labeler import learn
from engine.labeling.lesson import Lesson
from engine.labeling.narrowing import Narrowing
from engine.project.state.guesses import Guesses
from engine.project.state.project_state import ProjectState
from engine.project.state.resolved_labels import Labeling
from engine.project.state.timeline import Timeline
from engine.statistics.groups import TAKE, performer_attribute
from mocap_io.errors import InputError
from mocap_io.labels.conventions import NOT_OF_INTEREST
from mocap_io.recording import Recording
from mocap_io.utils.arrays import Ints
from mocap_io.utils.names import listed

# So that a report states the figures that the person has just seen.
_latest: WeakKeyDictionary[Labeling, tuple[pd.DataFrame, Validation]] = WeakKeyDictionary()


def latest_validation(state: ProjectState, tier: int) -> Validation | None:
    """The last result for the tier's labels as they are now, if there is one."""
    attributes, found = _latest.get(state.labeling(tier), (None, None))
    return found if state.attributes.equals(attributes) else None


def validate_tier(
    state: ProjectState,
    tier: int,
    by: str | None = None,
    folds: int = FOLDS,
    seed: int = 0,
    progress: Progress | None = None,
    curve: bool = True,
) -> Validation:
    """See `Project.validate`.

    Only the frames that a person set are learnt from. The fit is not used, as it saw the pins of
    every take.
    """
    if folds < 2:
        raise InputError("Validation needs two or more folds.")
    attribute = by or performer_attribute(state.attributes)
    if attribute and attribute != TAKE and attribute not in state.attributes:
        choices = listed([TAKE, *state.attributes])
        raise InputError(f"The takes have no attribute {by!r}; choose from {choices}.")
    performers = state.attributes.get(attribute)
    marks = state.events[~state.events["found"]][["recording", "frame", "label"]]
    later, rounds = folds * (len(marks) >= event_validation.MIN_MARKS), 0

    def report(done: int, total: int) -> None:
        nonlocal rounds
        rounds = total
        if progress:
            progress(done, total + later)

    learner = _Learner(state.labeling(tier))
    takes, truth, names = state.recordings, learner.truth(), learner.names
    found = cross_validate(
        takes, truth, names, learner.teach, performers, folds, curve, seed, report
    )
    events = event_validation.cross_validate_events(
        takes,
        marks,
        lambda given: _finder(takes, given),
        performers,
        folds,
        seed,
        lambda done, _: report(rounds + done, rounds),
    )
    if later:
        report(rounds + later, rounds)
    notes = [*found.notes, *learner.problems, *[event_validation.NOTE] * bool(len(events))]
    if performers is not None and found.left_out == TAKE:
        notes.append(f"The labelled takes share one {attribute}, so takes were left out instead.")
    elif found.left_out == TAKE and by != TAKE:
        notes.append("If some takes share a performer, this flatters: give them that attribute.")
    found = replace(found, events=events, notes=tuple(notes))
    _latest[state.labeling(tier)] = state.attributes, found
    return found


class _Learner:
    """Translates between a tier's behaviours and the classes, from 0, of a validation."""

    def __init__(self, labeling: Labeling) -> None:
        self.labeling = labeling
        chosen = labeling.layers.chosen
        self.ids = np.array([IGNORED, *np.unique(chosen[chosen > 0])], np.int32)
        self.names = [NOT_OF_INTEREST, *map(labeling.label, self.ids[1:].tolist())]
        self.places = {name: arena.places for name, arena in labeling.inputs.arenas.items()}
        self.problems: dict[str, None] = {}

    def _classes(self, labels: Ints) -> Ints:
        found = np.where(np.isin(labels, self.ids), np.searchsorted(self.ids, labels), -1)
        return found.astype(np.int16)

    def truth(self) -> list[Ints]:
        """What the person set where there is motion, as the program labels no gap."""
        layers, offsets = self.labeling.layers, self.labeling.timeline.offsets
        chosen = np.where(layers.automatic == GAP, UNLABELED, layers.chosen)
        return np.split(np.repeat(self._classes(chosen), np.diff(layers.edges)), offsets[1:])[:-1]

    def teach(self, given: Sequence[Ints]) -> Callable[[int], Ints]:
        """Learn from the takes that have a label in `given`, and from no others."""
        takes = [take for _, take in self.labeling.timeline.takes]
        pairs = [(t, own) for t, own in zip(takes, given, strict=True) if (own >= 0).any()]
        examples = {t.name: np.append(self.ids, UNLABELED)[own] for t, own in pairs}
        labeler = None
        try:
            if pairs:
                lesson = Lesson([take for take, _ in pairs], examples, places=self.places)
                labeler = Narrowing(learn(lesson, self.labeling.inputs.fit.settings), lesson)
        except InputError as error:
            self.problems[f"A fold could not be learnt, and counts as wrong: {error}"] = None
        return lambda at: self._label(labeler, at)

    def _label(self, labeler: Narrowing | None, at: int) -> Ints:
        take = self.labeling.timeline.takes[at]
        places = self.places.get(take.recording.name, ())
        try:
            guess = labeler and labeler.label(take.recording, places)
        except InputError as error:
            self.problems[f"Counted as wrong: {error}"] = guess = None
        if not guess:
            return np.full(take.recording.frames, -1)
        unset, no_rejections = np.zeros_like(guess.labels), np.zeros((0, 3), int)
        rules = Guesses(Timeline((take,), None), guess.edges, unset, no_rejections)
        labels = rules.allowed(guess.labels, self.labeling.edits.behaviors)
        return np.repeat(self._classes(labels), np.diff(guess.edges))


def _finder(takes: Sequence[Recording], marks: pd.DataFrame) -> Callable[[Recording], pd.DataFrame]:
    from engine.timing.learning import learn_finder

    marked = set(marks["recording"])
    finder = learn_finder([take for take in takes if take.name in marked], marks)

    def find(take: Recording) -> pd.DataFrame:
        rows = [(take.name, frame, label) for frame, label, _ in finder.find(take)]
        return pd.DataFrame(rows, columns=["recording", "frame", "label"])

    return find
