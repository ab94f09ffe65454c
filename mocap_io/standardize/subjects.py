"""Whose points are whose, in a file that holds several people or a person and props."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace

from mocap_io.landmarks.name_matching import find_landmarks
from mocap_io.recording import Recording
from mocap_io.utils import limits
from mocap_io.utils.names import distinct, subject_name

_MIN_POINTS = 8
Groups = dict[str, list[int]]


def find_people(names: Sequence[str], by_size: bool = True) -> Groups:
    """The points of each person if there are several, else nothing.

    People are told apart by a prefix: `Anna:LKNE`, or `Anna_LKNE` where that plainly names a body.
    With `by_size`, large groups of points whose names are no body's count as people too.
    """
    groups = _grouped(names, lambda name: name.rpartition(":")[0])
    if len(groups) > 1:
        people = _bodies(names, groups)
        if by_size and not people:
            fewest = max(_MIN_POINTS, max(map(len, groups.values())) / 2)
            people = {key: own for key, own in groups.items() if len(own) >= fewest}
        return people if len(people) > 1 else {}
    for parts in (1, 2):
        prefix = re.compile(rf"(?:[^_:]+_){{{parts}}}")
        groups = _grouped(names, lambda name: "".join(prefix.findall(name)[:1])[:-1])  # noqa: B023
        groups = {key: own for key, own in groups.items() if len(own) >= _MIN_POINTS}
        if len(groups) > 1 and len(people := _bodies(names, groups)) > 1:
            return people
    return {}


def person_alone(take: Recording, person: str, own: list[int]) -> Recording:
    """One person's points and channels, named `take.person`, with landmarks yet to be found."""
    position = {old: new for new, old in enumerate(own)}
    prefixes = (f"{person}:", f"{person}_")
    columns = [at for at, name in enumerate(take.column_names) if name.startswith(prefixes)]
    return replace(
        take,
        name=subject_name(take.name, person),
        points=take.points[:, own],
        point_names=distinct(own_names(take.point_names, person, own)),
        columns=take.columns[:, columns],
        column_names=tuple(own_names(take.column_names, person, columns)),
        column_units=tuple(take.column_units[at] for at in columns if take.column_units),
        extra_columns={
            name[len(person) + 1 :].strip(): values
            for name, values in take.extra_columns.items()
            if name.startswith(prefixes)
        },
        aliases={
            old[len(person) + 1 :].strip(): new[len(person) + 1 :].strip()
            for old, new in take.aliases.items()
            if old.startswith(prefixes) and new.startswith(prefixes)
        },
        bones=tuple(
            (position[start], position[end])
            for start, end in take.bones
            if start in position and end in position
        ),
        landmarks={},
    )


def own_names(names: Sequence[str], person: str, own: list[int]) -> list[str]:
    """The names at the indices `own`, without the person's prefix."""
    return [names[at][len(person) + 1 :].strip() for at in own]


def without_subjects(take: Recording) -> Recording:
    """The take with no prefix in its names. Its columns' full names become aliases."""
    columns, extras = _unprefixed(take.column_names), _unprefixed(tuple(take.extra_columns))
    pairs = zip((*take.column_names, *take.extra_columns), (*columns, *extras), strict=True)
    renamed = {old: new for old, new in pairs if old != new}
    aliases = {old: renamed.get(new, new) for old, new in take.aliases.items()}
    # A name that is an alias with its prefix is one without it too.
    aliases = dict(zip(_unprefixed(tuple(aliases)), aliases.values(), strict=True)) | aliases
    return replace(
        take,
        point_names=_unprefixed(take.point_names),
        column_names=columns,
        extra_columns=dict(zip(extras, take.extra_columns.values(), strict=True)),
        aliases={old: new for old, new in (aliases | renamed).items() if old not in columns},
    )


def _unprefixed(names: tuple[str, ...]) -> tuple[str, ...]:
    """Names without their prefix, except where that would make two alike."""
    short = tuple(name.rpartition(":")[2].strip() or name for name in names)
    if len(set(short)) == len(short):
        return short
    return distinct(s if short.count(s) == 1 else n for s, n in zip(short, names, strict=True))


def _grouped(names: Sequence[str], subject_of: Callable[[str], str]) -> Groups:
    groups: Groups = {}
    for index, name in enumerate(names):
        if (subject := subject_of(name)) and name.startswith(subject):
            groups.setdefault(subject, []).append(index)
    return groups if len(groups) <= limits.SUBJECTS else {}


def _bodies(names: Sequence[str], groups: Groups) -> Groups:
    return {key: own for key, own in groups.items() if find_landmarks(own_names(names, key, own))}
