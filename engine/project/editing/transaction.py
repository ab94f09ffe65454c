"""An edit to one tier, while it is being put together."""

from dataclasses import replace

from engine.discovery.default_labels import label_of, number_in
from engine.discovery.palette import default_color
from engine.frames import IGNORED
from engine.project.state.edit_log import Canvas, Edits, KeptBehavior, TakeEdits
from engine.project.state.history import Change
from engine.project.state.keys import LETTERS, assign_keys
from engine.project.state.palette import unused_color
from engine.project.state.propagated import PropagatedLabels
from engine.project.state.resolved_labels import Labeling
from mocap_io.errors import InputError
from mocap_io.labels.conventions import NOT_OF_INTEREST
from mocap_io.labels.table import one_line
from mocap_io.utils.arrays import Bools

MAX_NAME = 120
MAX_TEXT = 10_000


class Transaction:
    """Collects what one edit does to a labelling, which itself stays as it is."""

    def __init__(self, labeling: Labeling) -> None:
        self.labeling = labeling
        self.behaviors: dict[int, KeptBehavior | None] = {}
        self.takes: dict[int, TakeEdits] = {}
        self.groups: int | None = None
        self.propagated: PropagatedLabels | None = None
        self.awaits_spreading: bool | None = None
        self.description = ""

    def change(self) -> Change | None:
        """The step of undo, or `None` if the edit turned out to change nothing."""
        edits = self.labeling.edits
        takes = {
            key: take
            for key, take in self.takes.items()
            if take != edits.takes.get(key, TakeEdits())
        }
        propagated = self.propagated
        propagated = None if propagated and propagated.equals(edits.propagated) else propagated
        waits = None if self.awaits_spreading == edits.awaits_spreading else self.awaits_spreading
        if not (takes or self.behaviors or propagated) and self.groups is None and waits is None:
            return None
        if self.behaviors:
            self._store_letters()
        made = Edits(self.behaviors, takes, self.groups, propagated, waits)
        return Change(self.description, {self.labeling.inputs.tier: made})

    def _store_letters(self) -> None:
        """An automatic letter is stored once it is given, so that later edits cannot move it."""
        behaviors = self.all_behaviors()
        for behavior, key in assign_keys(behaviors, self.labeling.keys).items():
            if key and key in LETTERS and behaviors[behavior].key is None:
                self.behaviors[behavior] = replace(self.keep(behavior), key=key)

    def all_behaviors(self) -> dict[int, KeptBehavior]:
        """By id, the behaviours that there will be after this edit."""
        before = {key: self.labeling.kept(key) for key in self.labeling.colors}
        return {key: kept for key, kept in {**before, **self.behaviors}.items() if kept}

    def canvas(self, name: str) -> Canvas:
        """The edits of the take called `name`, frame by frame, to change and then `put`."""
        key, recording = self.labeling.timeline.take(name)
        edits = self.takes.get(key, self.labeling.edits.takes.get(key, TakeEdits()))
        return Canvas(edits, recording.frames)

    def put(self, name: str, canvas: Canvas) -> None:
        """Make `canvas` the edits of the take called `name`."""
        edits = self.takes[self.labeling.timeline.take(name).id] = canvas.packed()
        used = {span.behavior for span in edits.spans} | {r.behavior for r in edits.rejections}
        for behavior in used - {IGNORED}:
            self.keep(behavior)

    def keep(self, behavior: int) -> KeptBehavior:
        """Make sure that later fits can find this behaviour again."""
        kept = self.behaviors.get(behavior) or self.labeling.edits.behaviors.get(behavior)
        if not kept:
            variants = self.labeling.assignment.behaviors == behavior
            kept = self.behaviors[behavior] = self.anchored(self.labeling.kept(behavior), variants)
        return kept

    def anchored(self, kept: KeptBehavior, variants: Bools, holds: bool = False) -> KeptBehavior:
        """`kept`, anchored to the frames of these variants if there are any."""
        if not variants.any():
            return kept
        anchor = self.labeling.timeline.anchor_of(variants)
        newest_take = self.labeling.inputs.newest_take
        return replace(kept, anchor=anchor, newest_take=newest_take, holds=holds)

    def find(self, label: str) -> int | None:
        """The id of the behaviour with this label, if there is one."""
        named = [key for key, kept in self.labeling.edits.behaviors.items() if kept.name == label]
        if label and len(named) == 1 and not self.behaviors:  # spares working out every segment
            return named[0]
        labels = {self.labeling.label(key): key for key in self.labeling.edits.behaviors}
        labels.update((shown.label, key) for key, shown in self.labeling.behaviors.items())
        labels.update((label_of(key, new.name), key) for key, new in self.behaviors.items() if new)
        return labels.get(label)

    def is_free(self, behavior: int) -> bool:
        """Whether no behaviour has this id."""
        labeling = self.labeling
        in_use = (self.behaviors, labeling.edits.behaviors, labeling.behaviors)
        return not any(behavior in ids for ids in in_use)

    def create(self, name: str = "", wanted_id: int | None = None) -> int:
        """Make a behaviour in a colour of its own, and return its id."""
        labeling = self.labeling
        if number := number_in(name):
            wanted_id, name = number, ("" if self.is_free(number) else name)
        if not (wanted_id and self.is_free(wanted_id)):
            taken = {*labeling.inputs.fit.variant_ids, *labeling.behaviors, *self.behaviors}
            wanted_id = next(labeling.unused_ids(taken))
        used = {color for key, color in labeling.colors.items() if key != wanted_id}
        used.update(new.color for new in self.behaviors.values() if new)
        color = default_color(wanted_id, labeling.inputs.tier)
        color = unused_color(used) if color in used else color
        self.behaviors[wanted_id] = KeptBehavior(name, color)
        return wanted_id

    def named(self, name: str) -> int:
        """The behaviour of that name, made now if there is none."""
        return self.find(clean_name(name)) or self.create(behavior_name(name))


def behavior_name(name: str) -> str:
    """A name for a behaviour, refused if it would read as no label."""
    if not (name := clean_name(name)):
        raise InputError("A behaviour needs a name.")
    if means_no_label(name):
        raise InputError(f"{name!r} is how frames with no label are shown; choose another name.")
    return name


def means_no_label(name: str) -> bool:
    """Whether a name is blank, or is what the page calls frames that are set aside."""
    return one_line(name).casefold() in ("", NOT_OF_INTEREST.casefold())


def clean_name(name: str) -> str:
    """A name on one line, refused if it is too long."""
    name = one_line(name)
    if len(name) > MAX_NAME:
        raise InputError(f"The name {name[:30]!r}... is too long; use at most {MAX_NAME} letters.")
    return name


def clean_text(text: str) -> str:
    """A comment or description with its line breaks, and without what no export can hold."""
    text = "\n".join(map(one_line, text.splitlines())).strip()
    if len(text) > MAX_TEXT:
        raise InputError(f"The text {text[:30]!r}... is too long; use at most {MAX_TEXT} letters.")
    return text
