"""Which channels a set of takes is analysed by."""

import difflib
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import TypeVar

import numpy as np

from mocap_io.errors import InputError
from mocap_io.preprocess.body_channels import JOINTS12
from mocap_io.preprocess.body_parts import PART_CHANNELS, PART_LANDMARKS
from mocap_io.preprocess.channel_values import DERIVED, Selection, channel_names, derived_names
from mocap_io.preprocess.fixed_points import sampled_points, shared_fixed_points
from mocap_io.preprocess.odd_takes import OddTakes, Offer, find_odd
from mocap_io.preprocess.point_cloud_channels import cloud_names, members, shared_points
from mocap_io.recording import Recording
from mocap_io.utils.gaps import in_view, outside_long_gaps
from mocap_io.utils.names import is_unnamed, listed

SETS = ("joints12", "body", "all")
SHARED = "shared"  # `body`, or whatever else every take can give
_MIN_BODY_CHANNELS = {"joints12": 3, "body": 7}
_MIN_CLOUD_POINTS = 3
_MAX_TAKES_INSPECTED = 24
_HIDDEN = "Most of the time some body landmark is hidden. "

Value = TypeVar("Value")


def available_channels(recordings: Sequence[Recording]) -> list[str]:
    """The names that a list of channels may use with these takes."""
    return _shared(recordings, channel_names)


def select_channels(
    recordings: Sequence[Recording], channels: str, bridges_gaps: bool = True
) -> Selection:
    """Choose the set that was asked for or, with a note, the nearest that the takes can give.

    Args:
        recordings: the takes.
        channels: one of `SETS`, `shared`, a part of the body, or names with commas between.
        bridges_gaps: whether the analysis can use a step in which a landmark is hidden.

    Raises:
        OddTakes: if a few takes would change how the rest are analysed.
    """
    if not recordings:
        raise InputError("There are no takes to analyse. Add a file or a folder.")
    is_keyword = channels == SHARED or channels in PART_CHANNELS
    if channels not in SETS and not (is_keyword and channels not in _accepted(recordings)):
        return _named(recordings, channels)
    if channels not in ("all", SHARED):
        _refuse_odd_takes(recordings, channels)
    if channels in PART_CHANNELS:
        return _body_part(recordings, channels)
    return _shared_set(recordings, "body" if channels == SHARED else channels, bridges_gaps)


def select_for_most(
    recordings: Sequence[Recording], channels: str, bridges_gaps: bool
) -> tuple[Selection, list[Recording]]:
    """As `select_channels`, but leave odd takes out, with a note.

    Returns:
        The selection, and the takes that it is for.
    """
    try:
        return select_channels(recordings, channels, bridges_gaps), list(recordings)
    except OddTakes as odd:
        kept = [take for take in recordings if take.name not in odd.names]
        selection, rest = select_for_most(kept, channels, bridges_gaps)
        return replace(selection, notes=(str(odd), *selection.notes)), rest


def _shared_set(
    recordings: Sequence[Recording], channels: str, bridges_gaps: bool = True
) -> Selection:
    if all(take.individuals for take in recordings) and (group := _group(recordings)):
        return group
    columns = tuple(_shared(recordings, lambda take: take.column_names))
    if channels == "joints12" and _have_own_joints(recordings):
        return Selection("joints12", JOINTS12, columns=JOINTS12)
    tables = [take.name for take in recordings if _is_table(take, channels)]
    if tables or (channels == "all" and columns and _alike(recordings)):
        return _from_columns(recordings, columns, channels, tables)
    if channels == "all":
        return _general(recordings, "") or _fallback(recordings, "all")
    if any(take.planar for take in recordings) and (general := _general(recordings, "")):
        return replace(general, notes=general.notes[1:])
    if (
        not bridges_gaps
        and _are_mostly_hidden(recordings)
        and (general := _general(recordings, _HIDDEN))
    ):
        return general
    return _from_landmarks(recordings, channels) or _fallback(recordings, channels)


def _have_own_joints(recordings: Sequence[Recording]) -> bool:
    return _alike(recordings) and all(
        set(JOINTS12) <= set(take.column_names) and take.up_axis in ("y", "") for take in recordings
    )


def _is_table(take: Recording, channels: str) -> bool:
    """Whether the take is analysed by its columns, as its points are no body and not all of it."""
    if not take.point_names:
        return True
    if take.landmarks or take.bones:
        return False
    others = len(take.column_names) - (2 if take.planar else 3) * len(take.point_names)
    return others >= len(take.point_names) or (channels == "joints12" and bool(take.column_names))


def _refuse_odd_takes(recordings: Sequence[Recording], channels: str) -> None:
    if channels == "joints12" and _have_own_joints(recordings):
        return
    indices, lacking = find_odd(_each(recordings, lambda take: _offer(take, channels)))
    if not indices:
        return
    names, fallback, advice = [recordings[index].name for index in indices], None, ""
    if channels not in PART_CHANNELS and _can_share(recordings):
        fallback, advice = SHARED, ", or choose the channels 'shared' to use what all takes have"
    raise OddTakes(
        f"{listed(names, 3)}: left without labels, for lack of {lacking}. "
        f"Name the landmarks, or analyse {'them' if names[1:] else 'it'} apart{advice}.",
        names,
        fallback,
    )


def _offer(take: Recording, channels: str) -> Offer:
    if take.individuals:  # whose names may differ from take to take
        own = (take.point_names[at] for indices in take.individuals.values() for at in indices)
        return Offer("points", frozenset(f"each one's {name.partition(':')[2]}" for name in own))
    kind = "joints12" if channels == "joints12" else "body"
    derived = [] if take.planar else derived_names(take, kind)
    points = frozenset(name for name in take.point_names if not is_unnamed(name))
    columns = frozenset(take.column_names)
    if _is_table(take, channels):
        return Offer("columns", columns)
    if len(derived) < _MIN_BODY_CHANNELS[kind]:
        return Offer("points", points, columns)
    wanted = PART_CHANNELS.get(channels, derived)
    return Offer("body", frozenset(derived).intersection(wanted), points | columns)


def _can_share(recordings: Sequence[Recording]) -> bool:
    try:
        _shared_set(recordings, "body")
    except InputError:
        return False
    return True


def _body_part(recordings: Sequence[Recording], part: str) -> Selection:
    first = recordings[0]
    if first.planar:
        marks = (first.landmarks.get(name, ()) for name in PART_LANDMARKS[part])
        points = tuple(first.point_names[index] for indices in marks for index in indices)
        if len(points) >= _MIN_CLOUD_POINTS:
            return Selection("general", cloud_names(points), points=points)
    given = _shared(recordings, lambda take: derived_names(take, "body"))
    names = tuple(name for name in given if name in PART_CHANNELS[part])
    if first.planar or not set(names) - {"height"}:
        raise InputError(
            f"{listed([take.name for take in recordings], 3)}: no landmarks of the {part} and hips "
            "were recognised. Name the landmarks, or choose channels by name."
        )
    return Selection(part, names)


def _each(recordings: Sequence[Recording], of: Callable[[Recording], Value]) -> list[Value]:
    """A value for each take, computed once for takes with the same points and columns."""
    known: dict[object, Value] = {}
    values = []
    for take in recordings:
        names = take.point_names, take.column_names, *take.extra_columns, *take.aliases
        layout = names, take.planar, tuple(take.landmarks.items())
        if layout not in known:
            known[layout] = of(take)
        values.append(known[layout])
    return values


def _shared(
    recordings: Sequence[Recording], names_of: Callable[[Recording], Iterable[str]]
) -> list[str]:
    lists = list(dict.fromkeys(_each(recordings, lambda take: tuple(names_of(take)))))
    common = set.intersection(*map(set, lists)) if lists else set()
    return [name for name in dict.fromkeys(lists[0] if lists else ()) if name in common]


def _accepted(recordings: Sequence[Recording]) -> list[str]:
    return _shared(recordings, lambda take: [*channel_names(take), *take.aliases])


def _inspected(recordings: Sequence[Recording]) -> Sequence[Recording]:
    return recordings[:: -(-len(recordings) // _MAX_TAKES_INSPECTED)]


def _alike(recordings: Sequence[Recording]) -> bool:
    """Whether columns of one name mean the same in every take."""
    skeletons = [take for take in recordings if take.point_names]
    return len({(take.format == "BVH", take.up_axis) for take in skeletons}) <= 1


def _are_mostly_hidden(recordings: Sequence[Recording]) -> bool:
    """Whether gaps in landmarks would leave most of what the cameras saw without a label."""
    complete = visible = 0
    for take in _inspected(recordings):
        usable = outside_long_gaps(~np.isnan(take.points[:, :, 0]), take.fps)
        used = [index for indices in take.landmarks.values() for index in indices]
        complete += int(usable[:, used].all(axis=1).sum())
        visible += int(in_view(usable).sum())
    return complete < 0.4 * visible


def _named(recordings: Sequence[Recording], channels: str) -> Selection:
    available = _accepted(recordings)
    pieces = [channels] if channels in available else channels.split(",")
    names = tuple(dict.fromkeys(filter(None, map(str.strip, pieces))))
    if not names:
        raise InputError(f"No channels were chosen. Use {', '.join(SETS)}, or a list of names.")
    for name in names:
        if name not in available:
            lacking = [take.name for take in recordings if name not in _accepted([take])]
            close = difflib.get_close_matches(name, [*SETS, *available], 4) or available
            raise InputError(
                f"{listed(lacking, 3) or 'The takes'}: no channel {name!r}. "
                f"Use {', '.join(SETS)}, or names such as {listed(close) or 'all takes share'}."
            )
    columns = _shared(recordings, lambda take: [*take.column_names, *take.aliases])
    return Selection(",".join(names), names, tuple(name for name in names if name in columns))


def _from_columns(
    recordings: Sequence[Recording], columns: tuple[str, ...], asked: str, tables: list[str]
) -> Selection:
    if not columns:
        raise InputError(
            f"{listed(tables, 3)}: a table is analysed by its columns, and no column is in every "
            "take. Analyse the tables apart, or give their columns the same names."
        )
    notes = [f"A table has no skeleton, so its columns are used in place of {asked}."]
    notes = notes if asked != "all" else []
    every = dict.fromkeys(name for take in recordings for name in take.column_names)
    if unshared := [name for name in every if name not in columns]:
        notes.append(f"Left out, as some takes lack them: {listed(unshared)}.")
    sparse = set().union(*(_sparse_columns(take, columns) for take in recordings))
    if sparse and (full := tuple(name for name in columns if name not in sparse)):
        notes.append(f"Left out, as they are mostly empty: {listed(sorted(sparse))}.")
        columns = full
    return Selection("all", columns, columns, notes=tuple(notes))


def _sparse_columns(take: Recording, names: tuple[str, ...]) -> set[str]:
    """Columns such as one that marks events, whose gaps would leave most frames unlabelled."""
    usable = outside_long_gaps(~np.isnan(take.columns), take.fps).sum(axis=0)
    counts = dict(zip(take.column_names, usable, strict=True))
    most = max(counts[name] for name in names)
    return {name for name in names if 2 * counts[name] < most}


def _from_landmarks(recordings: Sequence[Recording], kind: str) -> Selection | None:
    names = tuple(_shared(recordings, lambda take: derived_names(take, kind)))
    if len(names) < _MIN_BODY_CHANNELS[kind] or (kind == "joints12" and "root.ty" not in names):
        return None
    every = DERIVED[kind][0]
    if len(names) == len(every):
        return Selection(kind, names)
    lacking = [name if kind != "body" else name[:-2] for name in every if name not in names]
    takes = [take.name for take in recordings if len(derived_names(take, kind)) < len(every)]
    note = (
        f"Using {len(names)} of the {len(every)} {kind} channels: the landmarks of "
        f"{listed(takes, 3)} do not give {listed(list(dict.fromkeys(lacking)), 12)}."
    )
    return Selection(kind, names, notes=(note,))


def _general(recordings: Sequence[Recording], cause: str) -> Selection | None:
    fixed = shared_fixed_points(recordings)
    points = tuple(shared_points(recordings, fixed))
    seen = (
        (~np.isnan(sampled_points(take)[:, :, 0])).any(axis=0).sum() - len(fixed)
        for take in _inspected(recordings)
    )
    if len(points) < max(min(_MIN_CLOUD_POINTS, *seen), 1):
        return None
    note = f"{cause}Using the shape and travel of {len(points)} points."
    return Selection(
        "general", cloud_names(points), (), points, (note, *_fixed_note(fixed)), tuple(fixed)
    )


def _group(recordings: Sequence[Recording]) -> Selection | None:
    """The points that all individuals of all takes have."""
    alone = [each for take in _inspected(recordings) for each in members(take)]
    tracked = [each for each in alone if not np.isnan(sampled_points(each)).all()]
    if not (points := tuple(shared_points(tracked or alone))):
        return None
    fixed = tuple(shared_fixed_points(recordings))
    return Selection("group", cloud_names(points), (), points, _fixed_note(fixed), fixed)


def _fixed_note(names: Sequence[str]) -> tuple[str, ...]:
    note = f"Left out of the body, as objects that never move: {listed(names)}."
    return (f"{note} Names are learnt from the distances to them too.",) if names else ()


def _fallback(recordings: Sequence[Recording], asked: str) -> Selection:
    if asked == "all" and (body := _from_landmarks(recordings, "body")):
        note = "The takes share no columns or points, so the body channels are used."
        return replace(body, notes=(note, *body.notes))
    kind = "body" if asked == "all" else asked
    poor = [take for take in recordings if not _from_landmarks([take], kind)] or recordings
    names = listed([take.name for take in poor], 3)
    if general := _general(recordings, f"Too few body landmarks in {names} for {kind}. "):
        return general
    raise InputError(
        f"{names}: too few body landmarks were recognised, and the takes share no point names. "
        "Analyse them apart, or map their markers to landmarks: beside the replay on the page, "
        "or with a landmarks file."
    )
