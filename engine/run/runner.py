"""Chains in the background, seen through immutable snapshots."""

import logging
import threading
import time
from collections.abc import Generator, Sequence
from contextlib import closing
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from engine.description.description import Description
from engine.inference.checkpoint import from_checkpoint, to_checkpoint
from engine.inference.chunk import starting_states
from engine.inference.multichain import MultiChainState
from engine.inference.recipes import Recipe
from engine.run import precompile
from engine.run.cluster import POLL_SECONDS, ClusterError
from engine.run.dispatch import advance_chains
from engine.run.executors import open_workers
from engine.run.fit import Fit
from engine.run.prepare import prepare_recordings
from engine.run.progress import progress_of, summarize
from engine.run.snapshot import Snapshot, Status
from engine.settings import Settings
from mocap_io.errors import InputError
from mocap_io.preprocess.transform import Series, Transform
from mocap_io.recording import Recording

SUMMARY_SHARE = 0.4  # of a core, at most, goes on summarising a live run
ACTIVE = ("running", "compiling", "waiting")
MIN_SUMMARY_GAP = 0.1  # seconds


class Runner:
    """Runs a recipe's chains. Making one prepares the data; every control returns at once.

    Args:
        recordings: the takes.
        settings: the recipe and any departures from it; by default, `Settings()`.
        pins: a label table whose frames the sampler holds to their names.
        resume: a fit of the same takes. Its chains go on if the settings and pins are the same.
        threads: use this many of its own, and not those that all runs share.
        scheduler: the address of a Dask scheduler, to run the chains there.
        live: whether snapshots carry a segmentation while it runs, or only once it halts.
        description: such as a project's `motion_description()`, to save describing takes again.

    Attributes:
        settings: those of this run.
        exception: why the run failed, if its status says so.
    """

    def __init__(
        self,
        recordings: Sequence[Recording],
        settings: Settings | None = None,
        *,
        pins: pd.DataFrame | None = None,
        resume: Fit | None = None,
        threads: int | None = None,
        scheduler: str | None = None,
        live: bool = True,
        description: Description | None = None,
    ) -> None:
        if threads is not None and threads < 1:
            raise InputError(f"{threads} is not a number of threads; give 1 or more.")
        settings, self._recordings = settings or Settings(), tuple(recordings)
        names = [take.name for take in resume.segmentation.takes] if resume else []
        if resume and (resume.settings != settings or names != [t.name for t in recordings]):
            resume = None
        transform = resume.transform if resume else None
        prepared = prepare_recordings(recordings, settings, pins, transform, description)
        posterior = prepared.posterior
        self.settings = settings
        self._prepared, self._live = prepared, live
        self._threads, self._scheduler = threads, scheduler
        self._lock = threading.Lock()
        self._multichain = MultiChainState(starting_states(posterior, settings.seed))
        self._snapshot = Snapshot(
            iterations=posterior.recipe.iterations,
            burn_in=posterior.burn_in,
            typical_duration=prepared.typical_duration,
        )
        self._halt = threading.Event()  # for the latest driver thread
        self._driver: threading.Thread | None = None
        self._ended = threading.Event()
        self._stepping = False
        self._fit: tuple[Snapshot, Fit] | None = None
        self.exception: Exception | None = None
        if resume and (
            stored := from_checkpoint(resume.checkpoint, posterior, resume.sampling_seconds)
        ):
            self._multichain = stored
            self._snapshot = replace(
                self._snapshot,
                status="paused" if stored.iteration < self.recipe.iterations else "finished",
                iterations=max(stored.iteration, self.recipe.iterations),
                **progress_of(stored) | summarize(prepared, stored.samples),
            )

    @property
    def snapshot(self) -> Snapshot:
        """The latest state of the run. It is replaced, never changed."""
        return self._snapshot

    @property
    def series(self) -> tuple[Series, ...]:
        """Each take as the sampler sees it."""
        return self._prepared.series

    @property
    def transform(self) -> Transform:
        """What made the series from the takes."""
        return self._prepared.transform

    @property
    def recipe(self) -> Recipe:
        """The recipe, with the settings applied."""
        return self._prepared.posterior.recipe

    def run(self) -> None:
        """Start or go on. After the last iteration, sample for as long again."""
        self._start(single_step=False)

    def step(self) -> None:
        """Run one iteration of every chain, and pause."""
        self._start(single_step=True)

    def pause(self) -> None:
        """Halt at the last sync point. `run` and `step` go on from there."""
        self._interrupt("paused")

    def stop(self) -> None:
        """End the run here. The result so far stays."""
        self._interrupt("stopped")

    def wait(self, timeout: float | None = None) -> Snapshot:
        """Return the snapshot once the run has halted and been summarised, or after `timeout` s."""
        # Ctrl-C during `join` would mark the thread as ended while it still runs.
        with self._lock:
            driver, ended = self._driver, self._ended
        if driver and ended.wait(timeout):
            driver.join()
        return self._snapshot

    @property
    def is_busy(self) -> bool:
        """Whether another snapshot may follow. A halt shows at once and is then summarised."""
        return self._driver is not None and self._driver.is_alive()

    def fit(self) -> Fit | None:
        """The result so far, with all that is needed to go on from it; `None` before any."""
        with self._lock:
            snapshot, multichain = self._snapshot, self._multichain
        if snapshot.segmentation is None:
            return None
        if self._fit is None or self._fit[0] is not snapshot:
            checkpoint = to_checkpoint(multichain, self._prepared.posterior)
            # The sampler may see only some of the pinned steps.
            checkpoint = {**checkpoint, "held": np.array([(self._prepared.pins >= 0).sum()])}
            result = snapshot.segmentation, multichain.iteration, multichain.seconds, checkpoint
            self._fit = snapshot, Fit(self.settings, self.transform, *result, self._recordings)
        return self._fit[1]

    def _start(self, single_step: bool) -> None:
        with self._lock:
            now = self._snapshot
            if now.status in ACTIVE and single_step == self._stepping:
                return
            self._halt.set()
            self._halt, self._stepping = threading.Event(), single_step
            self.exception = None
            more = 1 if single_step else self.recipe.iterations
            total = now.iterations + more * (now.iteration >= now.iterations)
            self._snapshot = replace(now, status="running", error="", iterations=total)
            self._ended, goal = threading.Event(), now.iteration + 1 if single_step else total
            self._driver = threading.Thread(
                target=self._drive,
                args=(goal, self._halt, self._ended, self._driver),
                name="mocapseg-runner",
                daemon=True,
            )
            self._driver.start()

    def _interrupt(self, status: Status) -> None:
        with self._lock:
            self._halt.set()
            if self._snapshot.status in (*ACTIVE, "paused"):
                self._snapshot = replace(self._snapshot, status=status)

    def _drive(
        self,
        goal: int,
        halt: threading.Event,
        ended: threading.Event,
        previous: threading.Thread | None,
    ) -> None:
        if previous:
            previous.join()
        try:
            next_summary = 0.0
            with closing(self._states(goal, halt)) as states:
                for multichain in states:
                    began, shown = time.perf_counter(), progress_of(multichain)
                    if self._live and began >= next_summary and multichain.iteration < goal:
                        used = time.thread_time()
                        shown |= summarize(self._prepared, multichain.labels[:, None])
                        spent = time.thread_time() - used
                        next_summary = began + max(spent / SUMMARY_SHARE, MIN_SUMMARY_GAP)
                    self._publish(halt, multichain, **shown)
            self._conclude(halt)
        except Exception as error:
            self._fail(halt, error)
        finally:
            ended.set()

    def _fail(self, halt: threading.Event, error: Exception) -> None:
        # An interpreter that is shutting down refuses new chunks, which is no fault.
        is_wanted = not halt.is_set() and threading.main_thread().is_alive()
        if is_wanted and not isinstance(error, InputError):
            logging.getLogger(__name__).exception("The sampler failed")
        if isinstance(error, ClusterError) and self._multichain.iteration:
            self._publish(halt, **summarize(self._prepared, self._multichain.samples))
            error.fit = self.fit()
        self.exception = error
        self._publish(halt, status="failed", error=str(error) or type(error).__name__)

    def _states(self, goal: int, halt: threading.Event) -> Generator[MultiChainState, None, None]:
        if not self._scheduler:
            precompile.start()
            while not precompile.is_ready(POLL_SECONDS):
                if halt.is_set():
                    return
                if precompile.is_compiling() and self._snapshot.status == "running":
                    self._publish(halt, status="compiling")
            self._publish(halt, status="running")

        def show_waiting(is_waiting: bool) -> None:
            self._publish(halt, status="waiting" if is_waiting else "running")

        posterior = self._prepared.posterior
        with open_workers(self._threads, self._scheduler, show_waiting) as workers:
            yield from advance_chains(workers, posterior, self._multichain, goal, halt)

    def _conclude(self, halt: threading.Event) -> None:
        multichain = self._multichain
        summary = summarize(self._prepared, multichain.samples) if multichain.iteration else {}
        with self._lock:
            now = self._snapshot
            ended: Status = "finished" if multichain.iteration >= now.iterations else "paused"
            self._snapshot = replace(now, status=now.status if halt.is_set() else ended, **summary)

    def _publish(
        self, halt: threading.Event, multichain: MultiChainState | None = None, **changes: Any
    ) -> None:
        """Work that ends after a halt is dropped, so a paused run does not move."""
        with self._lock:
            if not halt.is_set():
                self._multichain = multichain or self._multichain
                self._snapshot = replace(self._snapshot, **changes)
