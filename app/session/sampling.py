"""A project's sampler: when to go on, when to start afresh, and when to keep the result."""

from typing import Any

from engine.project import Project
from engine.runner import Runner
from engine.segmentation import Segmentation
from engine.snapshot import Snapshot
from mocap_io.errors import InputError

ACTIVE = ("running", "compiling")
SUMMING_UP_SECONDS = 10.0


class Sampling:
    def __init__(self, project: Project) -> None:
        self._project = project
        self.runner: Runner | None = None
        self._inputs: tuple[Any, ...] = ()
        self._shown: Segmentation | None = None
        self._kept: Snapshot | None = None

    @property
    def snapshot(self) -> Snapshot:
        if self.runner:
            return self.runner.snapshot
        if fit := self._project.fit:
            return Snapshot("stopped", iteration=fit.iterations, seconds=fit.sampling_seconds)
        return Snapshot()

    @property
    def is_stale(self) -> bool:
        """Whether the takes, settings or pins are no longer those of the labels on show."""
        project = self._project
        if self.runner:
            return self._inputs != self._current_inputs()
        return bool(project.fit) and (
            not project.resumable_fit or project.resumable_fit.settings != project.settings
        )

    def prepared_runner(self) -> Runner:
        """The runner that can go on, or else a new one. That reads every take, so it is slow."""
        project = self._project
        if not project.recordings:
            raise InputError("There is nothing to segment; add some takes first.")
        if self.runner and not self.is_stale and self.snapshot.status not in ("stopped", "failed"):
            return self.runner
        resume = None if self.runner else project.resumable_fit
        runner = Runner(project.recordings, project.settings, pins=project.pins(), resume=resume)
        if self.runner:
            self.runner.stop()
        self.runner, self._inputs = runner, self._current_inputs()
        return runner

    def show_latest(self) -> None:
        """Put the live segmentation on the bars."""
        segmentation = self.runner.snapshot.segmentation if self.runner else None
        if segmentation and segmentation is not self._shown:
            self._shown = segmentation
            self._project.adopt(segmentation)

    def keep_result(self) -> None:
        """Save the fit of a run that has halted, once."""
        runner = self.runner
        if not runner or runner.is_busy or runner.snapshot is self._kept:
            return
        self._kept = runner.snapshot
        if fit := runner.fit():
            self._shown = fit.segmentation
            self._project.set_fit(fit)

    def finish(self) -> None:
        """Stop, keep what there is, and let the chains go."""
        if not self.runner:
            return
        try:
            if self.runner.is_busy:
                self.runner.stop()
                self.runner.wait(SUMMING_UP_SECONDS)
            self.keep_result()
        finally:
            self.runner = None

    def _current_inputs(self) -> tuple[Any, ...]:
        project = self._project
        pins = project.pins()
        return project.recordings, project.settings, None if pins is None else pins.values.tolist()
