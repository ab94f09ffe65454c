"""The report on some takes: what loading them found, and how they differ now."""

from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

from mocap_io.folder import findings
from mocap_io.folder.differences import differences
from mocap_io.folder.findings import Finding, topic_of
from mocap_io.lazy_recording import with_fields
from mocap_io.readers.markers import CUT_SHORT_NOTE
from mocap_io.recording import Recording
from mocap_io.standardize.pipeline import assumed_rate
from mocap_io.standardize.swaps import SWAP_NOTE
from mocap_io.text.decoding import ZERO_TAIL_NOTE


def folder_report(takes: Sequence[Recording]) -> list[Finding]:
    """The findings on `takes`, the gravest first. It needs no file, so a project can give it."""
    kept: dict[tuple[str, str], list[str]] = defaultdict(list)
    for take in takes:
        for line in filter(None, (_line(note) for note in take.notes)):
            kept[line].append(take.name)
        if assumed_rate(take):
            text = f"no frame rate is stated, so {take.fps:g} a second is assumed. Give the rate."
            kept[findings.ASSUMED, text].append(take.name)
    read = {Path(take.source).name for take in takes}
    lines = [
        Finding(topic, text, () if topic in findings.OF_FILES else tuple(names))
        for (topic, text), names in kept.items()
        if topic not in findings.OF_FILES or not _is_read_since(text, read)
    ]
    return sorted([*lines, *differences(takes)], key=lambda f: findings.TOPICS.index(f.topic))


def own_notes(take: Recording) -> list[str]:
    """The take's notes, without those that are about other files and takes."""
    return [note for note in take.notes if not findings.names_its_subject(note)]


def with_findings(takes: list[Recording], of_files: Sequence[Finding]) -> list[Recording]:
    """The takes with notes on how they differ, and all with those on files that gave no take."""
    notes: dict[str, list[str]] = defaultdict(list)
    for finding in differences(takes) if len(takes) > 1 else ():
        for name in finding.takes:
            notes[name].append(str(finding))
    shared = list(map(str, of_files))
    return [with_fields(take, notes=(*take.notes, *notes[take.name], *shared)) for take in takes]


def _line(note: str) -> tuple[str, str] | None:
    if note == ZERO_TAIL_NOTE:
        return findings.DAMAGED, note
    if note.startswith(CUT_SHORT_NOTE):
        return findings.DAMAGED, f"{note} Copy or export it again."
    if note.startswith(SWAP_NOTE):
        return findings.MENDED, note
    topic = topic_of(note)
    return (topic, note[len(topic) + 2 :]) if topic and topic not in findings.COMPARISONS else None


def _is_read_since(text: str, read: set[str]) -> bool:
    """Whether the files that a line opens with have since been added as takes."""
    files = text.partition(": ")[0].partition(", line ")[0].split(", ")
    return read.issuperset(files)
