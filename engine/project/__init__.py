"""A labelling job without a screen: takes, behaviours, edits, the project file and exports."""

from engine.export.formats import EXPORT_FORMATS
from engine.export.labeled_takes import Behavior, Segment, Video
from engine.project.errors import ProjectError
from engine.project.naming.apply import Propagated
from engine.project.naming.plan import PropagationPlan
from engine.project.project import Project
from engine.project.state.contents import VIDEO_SUFFIXES
from engine.project.storage.recent import RecentProject, recent_projects
from engine.project.storage.sqlite import SUFFIX, is_project

__all__ = [
    "EXPORT_FORMATS",
    "SUFFIX",
    "VIDEO_SUFFIXES",
    "Behavior",
    "Project",
    "ProjectError",
    "Propagated",
    "PropagationPlan",
    "RecentProject",
    "Segment",
    "Video",
    "is_project",
    "recent_projects",
]
