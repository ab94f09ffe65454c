"""What one tab has open, and how it tells the user what is going on."""

import json
import secrets
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any, Literal, TypeVar

from app.session.permissions import Visitor
from app.session.sampling import Sampling
from app.session.uploads import Uploads
from engine.project import Project
from mocap_io.loading import Progress

Message = dict[str, Any]
T = TypeVar("T")


class Session:
    """One tab's project, sampler and uploads. Only the tab's own thread changes it.

    Args:
        visitor: who has the tab open.
        announce: sends a message to the browser.
        enqueue: runs a function on the tab's thread, after the actions that are waiting.

    Attributes:
        token: a secret that names this tab in the addresses of its files.
        view: the tab of the page that is on show. Others' content is not worked out.
        reading: keyword arguments of `load`, for files that are added.
        unread: dropped files that could not be read. Their skeleton may yet come.
    """

    def __init__(
        self,
        visitor: Visitor,
        announce: Callable[[Message], object],
        enqueue: Callable[[Callable[[], object]], object] = lambda task: task(),
    ) -> None:
        self.token = secrets.token_urlsafe(24)
        self.visitor = visitor
        self.uploads = Uploads(visitor.max_upload_bytes)
        self.view = "segment"
        self.is_closed = False
        self.reading = dict(visitor.reading)
        self.unread: list[Path] = []
        self.project = visitor.project or Project(autosave_folder=visitor.projects_folder)
        self._chosen_tier: Project | None = None
        self._samplings: dict[Project, Sampling] = {}
        self._announce, self._enqueue = announce, enqueue
        self._parts: dict[Callable[[], Any], Any] = {}
        self._background = ThreadPoolExecutor(1, "mocapseg-background")

    @property
    def labels(self) -> Project:
        """The project, acting on the tier that edits, settings and Run apply to."""
        project, chosen = self.project, self._chosen_tier
        return chosen if chosen and chosen.tier_name else project.tier(project.tier_name)

    @property
    def tier(self) -> str:
        """The name of the current tier: the chosen one while it exists, or else the first."""
        return self.labels.tier_name

    @property
    def sampling(self) -> Sampling:
        """The sampler of the current tier."""
        labels, samplings = self.labels, self._samplings
        return samplings.get(labels) or samplings.setdefault(labels, Sampling(labels))

    @property
    def samplings(self) -> list[Sampling]:
        """The samplers of all tiers that have been on show. Each runs whichever is current."""
        return list(self._samplings.values())

    def choose_tier(self, tier: str | None) -> None:
        """Make the tier of this name the current one; None is the first."""
        self._chosen_tier = None if tier is None else self.project.tier(tier)

    def stop_sampling(self) -> None:
        """Stop the run of every tier and keep its result, as before a change of takes."""
        with ExitStack() as all_of_them:  # even if one cannot be saved
            for sampling in self.samplings:
                all_of_them.callback(sampling.finish)

    def part(self, factory: Callable[[], T]) -> T:
        """What an area keeps for this tab: the result of `factory`, which is called only once."""
        if factory not in self._parts:
            self._parts.setdefault(factory, factory())
        return self._parts[factory]

    def in_background(self, work: Callable[[], T], then: Callable[[T], object]) -> None:
        """Run `work` without holding up edits, and give its result to `then` on the tab's thread.

        Such work runs one piece at a time. If either function fails, the user is told.
        """
        future = self._background.submit(work)
        future.add_done_callback(
            lambda done: done.cancelled() or self._enqueue(lambda: then(done.result()))
        )

    def emit(self, event: str, /, **values: Any) -> None:
        """Call the browser's `onEvent(event, …)` listeners with `values`, which JSON must hold."""
        self._announce({"events": [[event, json.dumps(values, default=_plain)]]})

    def switch_to(self, project: Project) -> None:
        """Stop the run, keep its result, and open `project` in this tab."""
        project.rater = self.project.rater
        try:
            self.stop_sampling()
        finally:
            self.project, self._chosen_tier, self._samplings = project, None, {}

    def notify(self, text: str, level: Literal["info", "warning", "error"] = "info") -> None:
        """Show `text` in the page's corner. Warnings and errors stay until they are dismissed."""
        self._announce({"notices": [[self.uploads.without_folder(text), level]]})

    @contextmanager
    def working(self, text: str) -> Iterator[Progress]:
        """Show `text` in the status line meanwhile. Yields a function of (done, total)."""
        shown = None

        def progress(done: float, total: float) -> None:
            nonlocal shown
            activity = {"text": text, "share": round(done / total, 2) if total else None}
            if activity != shown:
                shown = activity
                self._announce({"topics": {"activity": activity}})

        progress(0, 0)
        try:
            yield progress
        finally:
            self._announce({"topics": {"activity": None}})

    def close(self) -> None:
        """Stop the run, keep its result, and delete the uploads."""
        self.is_closed = True
        self._background.shutdown(wait=False, cancel_futures=True)
        try:
            self.stop_sampling()
        finally:
            self.uploads.close()


def _plain(value: Any) -> Any:
    """A NumPy number or array as Python's own."""
    return value.tolist()
