"""One call from takes to a fit."""

import warnings
from collections.abc import Callable, Iterable
from typing import Any

import pandas as pd

from engine.run import precompile
from engine.run.fit import Fit
from engine.run.notebook_progress import notebook_progress
from engine.run.runner import Runner
from engine.run.snapshot import Snapshot
from engine.settings import Settings
from mocap_io.recording import Recording

STOP_SECONDS = 5.0
PROGRESS_SECONDS = 0.1


def segment(
    recordings: Iterable[Recording],
    recipe: str = Settings.recipe,
    *,
    pins: pd.DataFrame | None = None,
    threads: int | None = None,
    scheduler: str | None = None,
    progress: Callable[[Snapshot], None] | None = None,
    **settings: Any,
) -> Fit:
    """Find the behaviours that the takes share. The same seed gives the same result anywhere.

    Args:
        recordings: the takes.
        recipe: `refined`, `split-merge` or `paper`.
        pins: a label table whose frames are held to their names, which then spread.
        threads: how many chains run at once; by default, one on each core.
        scheduler: the address of a Dask scheduler, to run the chains there.
        progress: called with the latest snapshot about ten times a second. Without it, a
            notebook shows a progress bar.
        settings: any other fields of `Settings`, such as `seed` or `behaviors`.

    Returns:
        The fit, whose `segments` is a label table.
    """
    chosen = Settings(recipe, **settings)
    if not scheduler:
        precompile.start()  # meanwhile, the takes are described
    where: dict[str, Any] = {"threads": threads, "scheduler": scheduler}
    runner = Runner(list(recordings), chosen, pins=pins, live=False, **where)
    fit = run_to_end(runner, progress or notebook_progress())
    if fit.shortfall:
        warnings.warn(fit.shortfall, stacklevel=2)
    return fit


def run_to_end(runner: Runner, progress: Callable[[Snapshot], None] | None = None) -> Fit:
    """Run until the last iteration, calling `progress` as for `segment`, and return the fit."""
    runner.run()
    try:
        while runner.is_busy:
            snapshot = runner.wait(PROGRESS_SECONDS)
            if progress:
                progress(snapshot)
    finally:
        runner.stop()
        runner.wait(STOP_SECONDS)  # Python can abort if it exits while that thread computes
    if runner.exception:
        raise runner.exception
    if fit := runner.fit():
        return fit
    raise RuntimeError("The run was stopped before its first iteration.")
