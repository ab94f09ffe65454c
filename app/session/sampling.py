"""A project's sampler: when to go on, when to start afresh, and when to keep the result."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from engine.inference.recipes import recipe_for
from engine.project import Project
from engine.run.diagnostics import has_pins, stored_snapshot
from engine.run.fit import Fit
from engine.run.runner import Runner
from engine.run.snapshot import Snapshot
from mocap_io.errors import InputError

STOPPING_SECONDS = 10.0  # to wait for a stopped run's last summary
# Describing hours of motion takes a while, so the first run of a project with more than the
# first of these begins with a preview on its first takes, of about the second.
LARGE_SECONDS, PREVIEW_SECONDS = 3600.0, 1200.0
PREVIEW_ITERATIONS = 30

Background = Callable[[Callable[[], object], Callable[[Any], object]], object]


class Sampling:
    """The sampler of `project`, which stands for one tier.

    Attributes:
        runner: the run of this tab, or None if there has been none since the project was opened.
    """

    def __init__(self, project: Project) -> None:
        self.runner: Runner | None = None
        self._shown = Snapshot()
        self._project = project
        self._preview: Runner | None = None
        self._inputs: tuple[Any, ...] = ()
        self._kept: Snapshot | None = None
        self._known_fit: Fit | None = None
        self._stored: tuple[Fit | None, Snapshot] = None, Snapshot()

    @property
    def snapshot(self) -> Snapshot:
        """The runner's latest snapshot, or else the last one of the fit in the project."""
        if runner := self.runner:
            return runner.snapshot
        fit = self._project.fit
        if fit is not self._stored[0]:
            self._stored = fit, stored_snapshot(fit) if fit else Snapshot()
        return self._stored[1]

    @property
    def shown(self) -> Snapshot:
        """The snapshot whose labels are on the bars. The runner may be a little ahead of it."""
        return self._shown if self.runner else self.snapshot

    @property
    def status(self) -> str:
        """A snapshot's status, or "kept" for a fit whose chains are only in the project."""
        snapshot = self.snapshot
        if not self.runner and self._project.fit:
            return "kept"
        is_unsaved = snapshot.status == "finished" and snapshot is not self._kept
        return "running" if is_unsaved else snapshot.status

    @property
    def is_stale(self) -> bool:
        """Whether the takes, settings or pins are no longer those of the labels on show."""
        project = self._project
        if self.runner:
            return self._inputs != self._current_inputs()
        fit = project.resumable_fit
        if not fit:
            return bool(project.fit)
        return fit.settings != project.settings or not has_pins(fit, project.pins())

    @property
    def chosen_duration(self) -> float | None:
        """The typical duration of the labels on show in seconds, if it came from the data."""
        run = self.runner or self._project.fit
        is_chosen = run and recipe_for(run.settings, run.transform).typical_duration is None
        return self.snapshot.typical_duration if is_chosen else None

    @property
    def preview_takes(self) -> int:
        """The number of takes that are sampled while the rest are read; 0 outside a preview."""
        runner = self.runner
        return len(runner.series) if runner and runner is self._preview else 0

    def run(self, in_background: Background) -> None:
        """Start sampling, or go on. `in_background` is as `Session.in_background`."""
        if not (preview := self._new_preview()):
            return self.prepared_runner().run()
        self._use(preview)
        self._preview = preview
        preview.run()
        in_background(self._describe, lambda _: self._end_preview(preview))

    def step(self) -> None:
        """Make one iteration. Unlike `run`, this goes on from a run that was stopped."""
        if self.status == "stopped":
            self.finish()  # its chains are then in the project, and are resumed from there
        self.prepared_runner().step()

    def halt(self, for_good: bool) -> None:
        """Pause the run, or stop it `for_good`. A preview just ends, and leaves its labels."""
        if not (runner := self.runner):
            return
        if self.preview_takes:
            self.runner = None
        if for_good or not self.runner:
            runner.stop()
        else:
            runner.pause()

    def prepared_runner(self) -> Runner:
        """The runner that can go on, or else a new one. That reads every take, so it is slow."""
        if self._project.manual:
            raise InputError("This tier is filled by hand; choose another tier to run.")
        if not self._project.recordings:
            raise InputError("There is nothing to segment; add some takes first.")
        if self.runner and not self.is_stale and self.status not in ("stopped", "failed"):
            return self.runner
        runner = self._new_runner(None if self.runner else self._project.resumable_fit)
        self._use(runner)
        return runner

    def show_latest(self) -> None:
        """Put the runner's latest labels on the bars."""
        if not (runner := self.runner):
            return
        snapshot = runner.snapshot
        if snapshot is self._kept and self._project.fit is not self._known_fit:
            self.runner = None  # another tab has saved a later fit
        elif snapshot.segmentation and snapshot.segmentation is not self._shown.segmentation:
            self._shown = snapshot
            self._project.adopt(snapshot.segmentation)

    def keep_result(self) -> None:
        """Save the fit of a run that has halted, once."""
        runner = self.runner
        if runner and not self._project.tier_name:  # its tier has been removed
            runner.stop()
            self.runner = runner = None
        if not runner or runner.is_busy or runner.snapshot is self._kept or self.preview_takes:
            return
        self._kept = runner.snapshot
        if fit := runner.fit():
            self._shown, self._known_fit = runner.snapshot, fit
            self._project.set_fit(fit)

    def finish(self) -> None:
        """Stop, keep what there is, and let the chains go."""
        try:
            if self.runner and self.runner.is_busy:
                self.runner.stop()
                self.runner.wait(STOPPING_SECONDS)
            self.keep_result()
        finally:
            self.runner = None

    def _new_preview(self) -> Runner | None:
        """A runner on the first takes, if the project is large and has no labels to show yet."""
        project, settings = self._project, self._project.settings
        if self.runner or project.segmentation or project.manual:
            return None
        ends = np.cumsum([0, *(take.seconds for take in project.recordings)])
        count = int(np.searchsorted(ends, PREVIEW_SECONDS))
        is_large = ends[-1] > LARGE_SECONDS and ends[count] < ends[-1] / 2
        recipe = recipe_for(settings)
        if not is_large or not recipe.slow_features:
            return None
        takes, pins = project.recordings[:count], project.pins()
        if pins is not None:
            pins = pins[pins["recording"].isin([take.name for take in takes])]
        # A long preview would take processor time from reading the other takes.
        brief = replace(settings, iterations=min(recipe.iterations, PREVIEW_ITERATIONS))
        with suppress(InputError):  # the full run may manage what these takes alone cannot
            return Runner(takes, brief, pins=pins, threads=1)
        return None

    def _describe(self) -> None:
        with suppress(InputError):  # the full run meets it again, and reports it
            self._project.motion_description()

    def _end_preview(self, preview: Runner) -> None:
        """Go on with all takes, unless the user has halted the preview or left it behind."""
        if self._preview is preview:
            self._preview = None
        if self.runner is preview:
            preview.stop()
            self.runner = None
            self.prepared_runner().run()

    def _new_runner(self, resume: Fit | None) -> Runner:
        project, settings = self._project, self._project.settings
        # Other tabs, propagation and the motion map share the project's description.
        is_described = recipe_for(settings).slow_features and not (
            resume and resume.settings == settings
        )
        description = project.motion_description() if is_described else None
        pins = project.pins()
        return Runner(
            project.recordings, settings, pins=pins, resume=resume, description=description
        )

    def _use(self, runner: Runner) -> None:
        if self.runner:
            self.runner.stop()
        self.runner, self._inputs = runner, self._current_inputs()
        self._known_fit = self._project.fit
        self._shown = self._kept = runner.snapshot  # what it starts with is in the project already

    def _current_inputs(self) -> tuple[Any, ...]:
        project = self._project
        pins = project.pins()
        return project.recordings, project.settings, None if pins is None else pins.values.tolist()
