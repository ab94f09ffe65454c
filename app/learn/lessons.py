"""One tab's lessons. The browser asks for each slice of work, so a closed tab costs nothing."""

import threading
from typing import Any

import holoviews as hv

from app.learn.comparisons import ComparisonLesson
from app.learn.ibp import BuffetLesson
from app.learn.lesson import Answer, Colors, Lesson, within
from app.learn.motion import MotionLesson
from app.learn.moves import MovesLesson
from app.learn.switching import SwitchingLesson
from engine.discovery.palette import PALETTE
from engine.run import precompile
from mocap_io.errors import InputError

LESSONS: dict[str, type[Lesson]] = {
    "buffet": BuffetLesson,
    "switching": SwitchingLesson,
    "moves": MovesLesson,
    "races": ComparisonLesson,
    "motion": MotionLesson,
}
MAX_SEED = 999_999
PATIENCE_SECONDS = 0.5


class Lessons:
    """The steps that one tab has started."""

    def __init__(self) -> None:
        self._lessons: dict[str, Lesson] = {}
        self._locks = {step: threading.Lock() for step in LESSONS}

    def answer(self, step: str, action: str, **values: Any) -> Answer:
        """`start` a step afresh from a seed and its controls, or `advance` it."""
        if step not in LESSONS or action not in ("start", "advance"):
            raise InputError(f"Learn cannot {action} {step}. Reload the page.")
        if LESSONS[step].uses_sampler:
            precompile.start()
            if not precompile.is_ready(PATIENCE_SECONDS):
                return {"waiting": "compiling" if precompile.is_compiling() else "loading"}
        with self._locks[step]:
            if action == "start":
                seed = int(within("The seed", values.pop("seed"), 0, MAX_SEED))
                lesson = self._lessons[step] = LESSONS[step](seed, **values)
                return {"palette": PALETTE, **lesson.opening}
            if step not in self._lessons:
                raise InputError("This step has not started. Press Reset.")
            return self._lessons[step].advance(**values)

    def chart(self, step: str, colors: Colors, **view: Any) -> hv.Overlay | None:
        """The line chart of `step` in `colors` for the browser's `view`, once it has started."""
        lesson = self._lessons.get(step)
        return lesson.chart(colors, **view) if lesson else None
