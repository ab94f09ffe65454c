"""Learning from a person's labels: propagation, suggestions and similar motion."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

import pandas as pd

from engine.project.editing.propagated import clear
from engine.project.editing.transaction import Transaction
from engine.project.interface.base import ProjectBase
from engine.project.naming import search
from engine.project.naming.apply import Propagated, apply_layer, changed_labels
from engine.project.naming.descriptions import describe_tier
from engine.project.naming.plan import PropagationPlan, make_plan
from engine.project.state.overspread import overspread_warning
from engine.project.state.project_state import ProjectState

if TYPE_CHECKING:
    from engine.description.description import Description


class NamingCalls(ProjectBase):
    """None of these needs a fit. Those that change nothing take no lock, and suit any thread."""

    def propagate(self) -> Propagated:
        """Label every frame that a person has not set, from those that they have.

        The examples are the frames that were confirmed, relabelled or marked not of interest, and
        typical segments of any behaviour that was named but not confirmed. Motion unlike every
        example stays unnamed. This is one step of undo.

        Returns:
            What changed, and the examples that contradict others.
        """
        with self._autosave.lock:
            while (result := self.apply_propagation(self.plan_propagation())) is None:
                pass  # another tab had saved an edit, which the next plan takes into account
        return result

    def plan_propagation(self, quick: bool = False) -> PropagationPlan:
        """Do the slow half of `propagate`, changing nothing. Returns a plan to apply.

        Args:
            quick: leave out the learners that take seconds. The plan's `is_final` says if any was.
        """
        state = self._state
        return make_plan(state.labeling(self._tier_in(state)), quick)

    def apply_propagation(
        self, plan: PropagationPlan, keep: Iterable[tuple[str, int, int]] = (), join: bool = False
    ) -> Propagated | None:
        """Do the quick half of `propagate`.

        Args:
            plan: from `plan_propagation`.
            keep: (take, start_frame, end_frame) of stretches whose labels must stay.
            join: whether this follows a correction unasked, as part of its step of undo.

        Returns:
            As `propagate`. `None` if the plan was dropped, because the tier's edits or the takes
            have changed since, or because joining would lose a step that can be redone or would
            spread an import.
        """
        result = None

        def step(now: ProjectState) -> ProjectState:
            nonlocal result
            labeling, contents = now.labeling(self._tier or now.first_tier), now.contents
            done = contents.history[: contents.position]
            steps = [at for at, each in enumerate(done) if plan.inputs.tier in each.labels]
            loses_redo = labeling.inputs.undone if steps else len(contents.history) > len(done)
            must_wait = loses_redo or labeling.edits.awaits_spreading
            if not plan.fits(labeling) or (join and must_wait):
                return now
            transaction = Transaction(labeling)
            apply_layer(transaction, plan.labels, plan.names, [*keep, *plan.skipped])
            transaction.awaits_spreading = False
            change = transaction.change()
            if change and join and steps:
                after = now.with_contents(contents.amended(steps[-1], change))
            else:
                after = now.after(change)
            changed = changed_labels(labeling, after.labeling(plan.inputs.tier))
            changed.attrs["notes"] = list(plan.notes)
            result = Propagated(changed, plan.contradictions)
            return after

        self._autosave.commit(step)
        return result

    @property
    def awaits_spreading(self) -> bool:
        """Whether labels were imported, and nobody has asked for a propagation since."""
        return self._now.edits.awaits_spreading

    @property
    def overspread(self) -> str:
        """A sentence on a rare behaviour that has spread over most of the motion, or else "".

        `mark_complete` is the usual remedy.
        """
        return overspread_warning(self._now)

    @property
    def lacks_propagation(self) -> bool:
        """Whether this tier's last edit changed its examples, and no propagation is part of it."""
        return any(edits.takes and not edits.propagated for edits in self._now.inputs.done[-1:])

    def clear_propagation(self) -> None:
        """Go back to the fit's labels and the person's own."""
        self._edit(clear)

    def suggest(self, count: int, quick: bool = False) -> pd.DataFrame:
        """Find the `count` stretches most worth a person's answer, the best first.

        Args:
            quick: as for `plan_propagation`.

        Returns:
            A label table of what each has now, with `behavior`, `score` and, as tuples with the
            likeliest first, `names`, `behaviors` (-1 for not of interest) and `chances`.
        """
        return search.suggestions(self._now, count, quick)

    def find_similar(
        self, recording: str, start_frame: int, end_frame: int, count: int
    ) -> pd.DataFrame:
        """Find the `count` stretches of all takes that are most like these frames of `recording`.

        Returns:
            A table like that of `suggest`, the most alike first.
        """
        return search.similar(self._now, recording, start_frame, end_frame, count)

    def motion_description(self) -> "Description":
        """Return the description of motion for this tier's settings, which is worked out once."""
        return describe_tier(self._now).description
