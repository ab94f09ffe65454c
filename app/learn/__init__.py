"""The numbers behind the Learn tab. Its words and pictures are in static/learn."""

from app.learn.classroom import Classroom

__all__ = ["Classroom"]
