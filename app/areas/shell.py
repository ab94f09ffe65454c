"""The page's frame: the sampler, its settings and diagnostics, the project file, the lessons."""

from typing import Any

from app.areas.area import Area, by_name
from app.learn import Lessons
from app.panels.chains import ChainCharts
from app.panels.lessons import LessonChart
from app.session import actions
from app.session.session import Session
from app.views import diagnostics, status
from app.views.topics import Topic, on_labels, on_sampler


def learn(session: Session, **values: Any) -> Any:
    """Answer a request of the Learn tab; see `Lessons.answer`."""
    return session.part(Lessons).answer(**values)


AREA = Area(
    actions=by_name(
        actions.show,
        actions.choose_tier,
        actions.run,
        actions.step,
        actions.pause,
        actions.stop,
        actions.change_settings,
        actions.export,
        actions.save,
        actions.set_rater,
        actions.download_project,
        actions.list_recent,
    ),
    owner_actions=by_name(actions.save_as),
    queries=by_name(learn),
    idle=by_name(actions.tell_file_news),
    topics={
        "settings": Topic(status.settings, lambda session: session.labels.settings),
        "project": Topic(status.project, on_labels),
        "run": Topic(status.run, on_sampler),
        "traces": Topic(diagnostics.traces, on_sampler, ("segment",)),
        "diagnostics": Topic(diagnostics.summary, on_sampler, ("diagnostics",)),
    },
    panels={"chains": ChainCharts} | dict.fromkeys(("buffet", "races", "motion"), LessonChart),
)
