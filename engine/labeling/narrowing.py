"""Label a take that lacks some of a labeller's channels, from those that it has."""

from dataclasses import dataclass, field, replace

from engine.description.describe import describe
from engine.description.signals import require_signals
from engine.labeling.committee import learn_committee
from engine.labeling.labeler import Guess, Labeler, learn_quickly
from engine.labeling.lesson import Lesson, Places
from mocap_io.errors import InputError
from mocap_io.preprocess.channel_values import CLOUD_KINDS, Selection, channel_names
from mocap_io.preprocess.point_cloud_channels import members
from mocap_io.preprocess.select_channels import SHARED
from mocap_io.recording import Recording
from mocap_io.utils.names import listed

MIN_SHARE = 0.25  # of the channels or points, and of the rate


@dataclass(frozen=True, eq=False)
class Narrowing:
    """A labeller, and the lesson from which it can be learnt again on fewer channels."""

    labeler: Labeler
    lesson: Lesson | None
    _narrower: dict[tuple[Selection, float], Labeler | None] = field(default_factory=dict)

    def label(self, take: Recording, places: Places = ()) -> Guess:
        """The take's labels, with a note if it lacked something.

        Raises:
            InputError: if it lacks too much, or anything at all when there is no lesson.
        """
        try:
            return self.labeler.label(take, places)
        except InputError:
            transform = self.labeler.transform
            selection, lacking = _narrowed(transform.selection, take)
            rate = min(transform.rate, take.fps)
            if not (self.lesson and selection) or rate < MIN_SHARE * transform.rate:
                raise
            if (selection, rate) not in self._narrower:
                self._narrower[selection, rate] = self._learn(self.lesson, selection, rate)
            if not (labeler := self._narrower[selection, rate]):
                raise
        cause = f"without {listed(lacking)}, which it lacks" if lacking else "at its low frame rate"
        guess = labeler.label(take, places)
        return guess._replace(notes=(*guess.notes, f"Labelled {cause}, so check it with care."))

    def _learn(self, lesson: Lesson, selection: Selection, rate: float) -> Labeler | None:
        if not (takes := [take for take in lesson.takes if _gives(take, selection)]):
            return None
        lesson, duration = replace(lesson, takes=takes), self.labeler.transform.typical_duration
        description = describe(takes, SHARED, rate, duration, selection)
        return learn_quickly(lesson, description, learn_committee(lesson, description))


def _narrowed(selection: Selection, take: Recording) -> tuple[Selection | None, list[str]]:
    """The part of a selection that the take gives, if that is enough, and what it lacks."""
    is_cloud = selection.kind in CLOUD_KINDS
    wanted = selection.points if is_cloud else selection.names
    given = {*members(take)[0].point_names} if is_cloud else {*channel_names(take), *take.aliases}
    kept = tuple(name for name in wanted if name in given)
    if is_cloud:
        narrower = replace(selection, points=kept)
    else:
        columns = tuple(name for name in selection.columns if name in given)
        narrower = replace(selection, names=kept, columns=columns)
    is_enough = len(kept) >= max(MIN_SHARE * len(wanted), 1 + is_cloud) and _gives(take, narrower)
    lacking = (name for name in wanted if name not in given)
    if selection.kind == "body":
        lacking = (name.partition(".")[0] for name in lacking)
    return narrower if is_enough else None, list(dict.fromkeys(lacking))


def _gives(take: Recording, selection: Selection) -> bool:
    try:
        require_signals(take, selection)
    except InputError:
        return False
    return True
