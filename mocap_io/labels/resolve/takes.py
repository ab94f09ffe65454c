"""Which take each row of a label file is about."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from pathlib import PureWindowsPath

import pandas as pd

from mocap_io.labels.readers.rows import FileLabels
from mocap_io.labels.table import one_line
from mocap_io.utils.names import without_scorer

# What people and programs add to a take's name to name its label file.
_ADDED_WORD = re.compile(
    r"[._ -](labell?ed|labels?|preds?|predictions?|predicted|annotations?|segments|frames|events"
    r"|truth|boris|elan)$"
)


def matching_names(given: Iterable[str], takes: Iterable[str]) -> dict[str, str]:
    """Find the take that each of the names `given` stands for.

    A name is matched exactly if it can be. Otherwise it may differ from one take's in case, folder,
    suffix or leading zeros, or by a word such as `_labels`.

    Returns:
        The take for each name that has one.
    """
    given, takes = list(given), set(takes)
    names = {name: name for name in given if name in takes}
    alike: dict[str, list[str]] = {}
    for take in takes - names.keys():
        # DeepLabCut names its output after the video and then the network.
        for key in map(_loose, {take, take.partition("DLC_")[0], without_scorer(take)}):
            if take not in alike.get(key, ()):
                alike.setdefault(key, []).append(take)
    for name in (name for name in given if name not in names and alike):
        file = PureWindowsPath(name)
        stem = _loose(file.stem if file.suffix[1:2].isalpha() else file.name)
        keys: tuple[str, ...] = (_loose(name), stem, _loose(_ADDED_WORD.sub("", stem)))
        keys += (_loose(without_scorer(name)), _loose(without_scorer(file.stem)))
        found = next((alike[key] for key in keys if key in alike), [])
        if len(found) == 1:
            names[name] = found[0]
    return names


def match_takes(files: Sequence[FileLabels], takes: Sequence[str]) -> dict[tuple[str, str], str]:
    """Find the take of each pair of a recording and a subject in `files`.

    A motion file with several people or animals loads as `NAME.SUBJECT`, a take for each. Failing
    its own name, a recording may match by an alias, if no other has that take.
    """
    pairs = pd.concat([file.rows[["recording", "subject"]] for file in files]).drop_duplicates()
    wanted = list(pairs.itertuples(index=False, name=None))
    aliases = {name: others for file in files for name, others in file.aliases.items()}
    matched: dict[tuple[str, str], str] = {}
    for choice in range(1 + max(map(len, aliases.values()), default=0)):
        free = set(takes) - set(matched.values())
        done = {name for name, _ in matched}
        names = {
            name: others[choice]
            for name, _ in wanted
            if name not in done and choice < len(others := [name, *aliases.get(name, [])])
        }
        by_name = matching_names(dict.fromkeys(names.values()), free)
        short = Counter(_loose(without_scorer(take)) for take in free)
        by_subject = {key: t for t in free if short[key := _loose(without_scorer(t))] == 1}
        by_subject |= {_loose(take): take for take in free}
        claims = pd.Series(list(names.values()), dtype=object).value_counts()
        for name, subject in wanted:
            if name in names and claims[names[name]] == 1:
                own = (by_subject.get(_loose(n)) for n in _subject_takes(names[name], subject))
                if take := next(filter(None, own), None) or by_name.get(names[name]):
                    matched[name, subject] = take
    return matched


def _subject_takes(name: str, subject: str) -> list[str]:
    safe = "".join(letter if letter.isalnum() else "_" for letter in subject)
    stems = (name, PureWindowsPath(name).stem, without_scorer(name))
    return [f"{stem}.{safe}" for stem in stems] if subject else []


def _loose(name: str) -> str:
    name = one_line(name).casefold()
    return name.lstrip("0") if name.isdecimal() else name
