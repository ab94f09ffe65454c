"""Distinct names for takes, without the second copies that programs write of a recording."""

import re
from collections import Counter, defaultdict
from itertools import takewhile
from pathlib import Path

from mocap_io.folder.reading import Found
from mocap_io.lazy_recording import with_fields
from mocap_io.recording import Recording
from mocap_io.utils.names import distinct, without_scorer

# As DeepLabCut and Pose2Sim mark a smoothed copy.
_FILTERED = re.compile(r"[ _.-](filtered|filt(_[a-z_]+)?)$", re.IGNORECASE)
_TWIN = "it is another export of a take beside it. To read it instead, give it alone."
_SMOOTHED = (
    "it is a filtered copy of a take beside it, which would count twice. "
    "To use such copies, give them alone."
)


def with_distinct_names(found: list[Found]) -> list[Recording]:
    """Takes with distinct names, without copies. A sidecar never makes another change its name."""
    dropped = copies(found)
    kept = [each for at, each in enumerate(found) if at not in dropped]
    main = tell_apart([each.take for each in kept if not each.is_sidecar])
    taken = {take.name.casefold() for take in main}
    sidecars = []
    for take in tell_apart([each.take for each in kept if each.is_sidecar]):
        name = take.name
        while name.casefold() in taken:
            name += f"_{Path(take.source).suffix[1:].lower()}"
        taken.add(name.casefold())
        sidecars.append(with_fields(take, name=name))
    sources = iter(main), iter(sidecars)
    return [next(sources[each.is_sidecar]) for each in kept]


def without_scorers(takes: list[Recording]) -> list[Recording]:
    """The takes named after their videos, except where two networks tracked the same one."""
    short = [without_scorer(take.name) for take in takes]
    counts = Counter(name.casefold() for name in short)
    return [
        with_fields(take, name=name) if counts[name.casefold()] == 1 else take
        for take, name in zip(takes, short, strict=True)
    ]


def copies(found: list[Found]) -> dict[int, str]:
    """The indices of the takes that repeat another, each with the reason for passing it over."""
    twins = {_identity(each.take) for each in found if not each.is_sidecar}
    originals = {(*_identity(each.take), each.take.frames) for each in found}
    reasons = {}
    for at, (take, is_sidecar, in_folder) in enumerate(found):
        stem = Path(take.source).stem
        plain = take.name.replace(stem, _FILTERED.sub("", stem), 1)
        if in_folder and plain != take.name and (*_identity(take, plain), take.frames) in originals:
            reasons[at] = _SMOOTHED
        elif is_sidecar and _identity(take) in twins:
            reasons[at] = _TWIN
    return reasons


def _identity(take: Recording, name: str = "") -> tuple[object, ...]:
    """Equal for the CSV and the HDF5 file that a tracker writes of one video.

    They may list the points in different orders, and the CSV leaves out frames with no animal.
    """
    program = take.format.partition(" ")[0]
    frames = None if program == "SLEAP" else take.frames
    return Path(take.source).parent, name or take.name, program, frames, frozenset(take.point_names)


def tell_apart(recordings: list[Recording]) -> list[Recording]:
    """Rename takes that share a name: by suffix, else by folder, else by number."""
    alike = defaultdict(list)
    for index, recording in enumerate(recordings):
        alike[recording.name.casefold()].append(index)
    names = [recording.name for recording in recordings]
    for indices in (group for group in alike.values() if len(group) > 1):
        sources = [Path(recordings[index].source) for index in indices]
        folders = [source.parent.parts for source in sources]
        endings = zip(*(folder[::-1] for folder in folders), strict=False)
        shared = len(list(takewhile(lambda parts: len(set(parts)) == 1, endings)))
        for index, source, folder in zip(indices, sources, folders, strict=True):
            if len(set(folders)) > 1:
                names[index] = "_".join((*folder[1:][-shared - 1 :], names[index]))
            if folders.count(folder) > 1 and source.suffix:
                names[index] += f"_{source.suffix[1:].lower()}"
    # Exports are named after takes, and some file systems ignore case.
    folded = distinct(name.casefold() for name in names)
    names = [name + key[len(name.casefold()) :] for name, key in zip(names, folded, strict=True)]
    return [with_fields(take, name=name) for take, name in zip(recordings, names, strict=True)]
