"""A stretch of one take, as suggestions and searches return it."""

from typing import NamedTuple

from engine.description.description import Description


class Stretch(NamedTuple):
    """Frames `start:stop`, from 0, of the take with this index.

    Attributes:
        score: from 0 to 1, how much it is worth an answer, or how alike it is to a query.
        classes: its likeliest classes, the likeliest first.
        chances: of each of those.
    """

    take: int
    start: int
    stop: int
    score: float = 0.0
    classes: tuple[int, ...] = ()
    chances: tuple[float, ...] = ()


def frames_of(description: Description, first: int, last: int) -> tuple[int, int, int]:
    """The take, start frame and stop frame of rows `first:last` of a description."""
    take = int(description.takes[first])
    edges, offset = description.edges[take], description.offsets[take]
    return take, int(edges[first - offset]), int(edges[last - offset])
