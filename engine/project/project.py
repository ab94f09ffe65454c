"""The one source of labels for the page, the command line and notebooks."""

from collections.abc import Iterable
from pathlib import Path

import pandas as pd

from engine.export.labeled_takes import DEFAULT_TIER
from engine.project.editing import tiers as tier_edits
from engine.project.editing.checked import without_guesses
from engine.project.editing.recordings import with_takes
from engine.project.interface.events import EventCalls
from engine.project.interface.exchange import ExchangeCalls
from engine.project.interface.fits import FitCalls
from engine.project.interface.labels import LabelCalls
from engine.project.interface.naming import NamingCalls
from engine.project.interface.places import PlaceCalls
from engine.project.interface.reliability import ReliabilityCalls
from engine.project.interface.repetitions import RepetitionCalls
from engine.project.interface.takes import TakeCalls
from engine.project.state.contents import Contents, TierFit
from engine.project.state.history import FIRST_TIER
from engine.project.state.project_state import ProjectState
from engine.project.storage.autosave import Autosave
from engine.settings import Settings
from mocap_io.recording import Recording


class Project(
    TakeCalls,
    FitCalls,
    LabelCalls,
    NamingCalls,
    EventCalls,
    RepetitionCalls,
    PlaceCalls,
    ExchangeCalls,
    ReliabilityCalls,
):
    """Takes and, for each tier, a fit with a person's edits over it.

    Frames count from 1, both ends included. Once the project has a file, a method that returns
    has saved its change. A project acts on its first tier; `tier` gives the others.

    Args:
        recordings: the takes.
        settings: those of the first tier.
        autosave_folder: where the first edit, fit or added take starts a file.
        tier: the name of the first tier.
        reference: labels to compare with.
    """

    def __init__(
        self,
        recordings: Iterable[Recording] = (),
        settings: Settings | None = None,
        autosave_folder: Path | None = None,
        *,
        tier: str = DEFAULT_TIER,
        reference: pd.DataFrame | None = None,
    ) -> None:
        fits = {FIRST_TIER: TierFit(settings or Settings())}
        name = tier_edits.checked_name(tier)
        empty = ProjectState(Contents(first_tier=name, fits=fits, reference=reference))
        self._autosave = Autosave(with_takes(empty, recordings), autosave_folder)
        self._tier = None
        self._views: dict[int, Project] = {}

    @classmethod
    def open(cls, path: str | Path, autosave_folder: Path | None = None) -> "Project":
        """Return the project in the file at `path`, and list it as recent in `autosave_folder`."""
        project = cls(autosave_folder=autosave_folder)
        project._autosave.open(Path(path))
        return project

    def _repr_html_(self) -> str:
        from engine.export.report import summary_html

        return summary_html(self.labeled_takes())

    def __repr__(self) -> str:
        takes, behaviors = len(self.recordings), len(self.behaviors)
        return f"Project(takes={takes}, tier={self.tier_name!r}, behaviors={behaviors})"

    @property
    def tiers(self) -> tuple[str, ...]:
        """The names of the tiers. There is at least one."""
        return tuple(tier.name for tier in self._state.shared.tiers.values())

    @property
    def tier_name(self) -> str:
        """The name of the tier that this object acts on; "" if that has been removed."""
        state = self._state
        return state.tier_name(self._tier or state.first_tier)

    @property
    def manual(self) -> bool:
        """Whether this tier is filled by hand, and so has no fit."""
        state = self._state
        tier = state.shared.tiers.get(self._tier or state.first_tier)
        return bool(tier and tier.manual)

    def tier(self, name: str) -> "Project":
        """Return the same project, acting on the tier called `name`."""
        view = object.__new__(type(self))
        view._autosave, view._views = self._autosave, self._views
        view._tier = self._state.tier_id(name)
        return self._views.setdefault(view._tier, view)

    def checked_only(self) -> "Project":
        """Return a copy, in memory, without guesses and without takes in which nothing is checked.

        Statistics, charts and exports of the copy show only what a person set.
        """
        copy = type(self)()
        copy._autosave.show(without_guesses(self._state, self._tier))
        return copy.tier(self.tier_name) if self._tier else copy

    def add_tier(self, name: str, channels: str | None = None, manual: bool = False) -> "Project":
        """Add a tier called `name`, with the first tier's settings, and return it.

        Args:
            channels: what it analyses: `arms`, `legs`, `trunk` or any other `Settings.channels`.
            manual: whether it is filled by hand, and so is never fitted.
        """
        with self._autosave.lock:
            self._autosave.commit(lambda now: tier_edits.add(now, name, channels, manual))
            return self.tier(tier_edits.checked_name(name))

    def rename_tier(self, name: str, new_name: str) -> None:
        """Give the tier called `name` a `new_name`."""
        self._autosave.commit(lambda now: tier_edits.rename(now, name, new_name))

    def remove_tier(self, name: str) -> None:
        """Remove the tier called `name`, unless it is the only one."""
        self._autosave.commit(lambda now: tier_edits.remove(now, name))
