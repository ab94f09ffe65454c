"""A tier's labeller and its guesses, kept so that the same lesson is not learnt twice."""

from collections.abc import Mapping
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from engine.description.description import Description
from engine.frames import UNLABELED
from engine.labeling.committee import Committee, is_worth_a_committee, learn_committee
from engine.labeling.labeler import Guess, Labeler, learn_quickly, opinion_of
from engine.labeling.lesson import Lesson
from mocap_io.utils.arrays import Floats, Ints

MOSTLY = 0.8  # of a committee's examples must still stand for it to serve in a quick pass


class Learnt(NamedTuple):
    """A labeller, and its guesses for the described takes.

    Attributes:
        is_final: false if a pass that is not quick would do better.
    """

    labeler: Labeler
    guesses: list[Guess]
    is_final: bool


class _Consulted(NamedTuple):
    """A committee, the lesson's `key`, its label of each step, and the opinion of each."""

    committee: Committee
    key: int
    given: Ints
    opinion: Floats | None


_latest: WeakKeyDictionary[Description, tuple[int, Learnt]] = WeakKeyDictionary()
_consulted: WeakKeyDictionary[Description, _Consulted] = WeakKeyDictionary()


def labeler_for(lesson: Lesson, description: Description) -> Labeler | None:
    """What `engine.labeling.learn` would give, or None if the described takes have no example."""
    known = _latest.get(description)
    if known and known[0] == _key(lesson) and known[1].is_final:
        return known[1].labeler
    consulted = _committee(lesson, description)
    return learn_quickly(lesson, description, consulted and consulted.committee)


def learnt_from(lesson: Lesson, description: Description, quick: bool = False) -> Learnt | None:
    """As `labeler_for`, with the guesses.

    Args:
        quick: do not wait for a committee, but use the last one if the labels are much the same.
    """
    key, given = _key(lesson), lesson.in_steps(description)
    known = _latest.get(description)
    if known and known[0] == key and (quick or known[1].is_final):
        return known[1]
    is_final = not (quick and is_worth_a_committee(lesson, description))
    consulted = _committee(lesson, description) if is_final else _recent(description, given)
    if consulted and consulted.opinion is None:
        opinion = opinion_of(consulted.committee, lesson, description)
        consulted = _consulted[description] = consulted._replace(opinion=opinion)
    if not (labeler := learn_quickly(lesson, description, consulted and consulted.committee)):
        return None
    guesses = labeler.label_described(description, consulted and consulted.opinion, given)
    _latest[description] = key, (learnt := Learnt(labeler, guesses, is_final))
    return learnt


def _committee(lesson: Lesson, description: Description) -> _Consulted | None:
    known, key = _consulted.get(description), _key(lesson)
    if known and known.key == key:
        return known
    if not (committee := learn_committee(lesson, description)):
        return None
    _consulted[description] = _Consulted(committee, key, lesson.in_steps(description), None)
    return _consulted[description]


def _recent(description: Description, given: Ints) -> _Consulted | None:
    known = _consulted.get(description)
    if not known or known.opinion is None:
        return None
    has_classes = np.array_equal(known.committee.classes, np.unique(given[given != UNLABELED]))
    stands = np.mean((given == known.given)[known.given != UNLABELED]) >= MOSTLY
    return known if has_classes and stands else None


def _key(lesson: Lesson) -> int:
    """A hash of all that the lesson says about its takes."""

    def of(arrays: Mapping[str, np.ndarray]) -> int:
        return hash(tuple((name, hash(np.asarray(a).tobytes())) for name, a in arrays.items()))

    places = tuple((name, *own) for name, own in lesson.places.items())
    return hash((*map(of, (lesson.examples, lesson.stand_ins, lesson.rejections)), places))
