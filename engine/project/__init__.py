"""A labelling job without a screen: takes, behaviours, edits, the project file and exports."""

from engine.project.exports import EXPORT_FORMATS
from engine.project.labeling import Behavior, Segment
from engine.project.project import Project
from engine.project.recent import RecentProject, recent_projects
from engine.project.store import ProjectError

__all__ = [
    "EXPORT_FORMATS",
    "Behavior",
    "Project",
    "ProjectError",
    "RecentProject",
    "Segment",
    "recent_projects",
]
