"""What `mocapseg info` says of a folder."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

from app.commands.console import counted
from mocap_io.errors import InputError

if TYPE_CHECKING:
    from mocap_io.recording import Recording

_HEADINGS = ("take", "format", "frames", "fps", "tracked", "content")


def folder_facts(folder: Path, **reading: Any) -> dict[str, Any]:
    """The folder's takes and its report, with a message for every file that gave no take."""
    from mocap_io.folder.findings import by_cause
    from mocap_io.folder.report import folder_report
    from mocap_io.loading import survey_files
    from mocap_io.standardize.pipeline import ASSUMED_FPS

    takes, errors, passed_over = survey_files(folder, assumed_fps=ASSUMED_FPS, **reading)
    if not takes:
        raise InputError(" ".join(by_cause([*errors, *passed_over])))
    return {
        "takes": list(map(_take_facts, takes)),
        "report": [each._asdict() | {"line": str(each)} for each in folder_report(takes)],
        "not_read": errors,
        "passed_over": passed_over,
    }


def folder_in_words(facts: dict[str, Any]) -> str:
    """A table of the takes, and a line for each finding."""
    rows = [_HEADINGS, *map(_cells, facts["takes"])]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
    findings = [each["line"] for each in facts["report"]]
    verdict = counted(len(findings), "finding") if findings else "nothing sets any apart"
    lines += ["", f"{counted(len(facts['takes']), 'take')}; {verdict}.", *findings]
    return "\n".join("".join(filter(str.isprintable, line)) for line in lines)


def _take_facts(take: "Recording") -> dict[str, Any]:
    from mocap_io.folder.profile import content_of, profile_of
    from mocap_io.folder.report import own_notes
    from mocap_io.standardize.pipeline import assumed_rate

    return {
        "name": take.name,
        "source": take.source,
        "format": take.format,
        "frames": take.frames,
        "fps": None if assumed_rate(take) else take.fps,
        "percent_tracked": profile_of(take).tracked,
        "content": content_of(take),
        "notes": own_notes(take),
    }


def _cells(take: dict[str, Any]) -> tuple[str, ...]:
    fps, tracked = f"{take['fps']:g}" if take["fps"] else "?", f"{take['percent_tracked']}%"
    return take["name"], take["format"], str(take["frames"]), fps, tracked, take["content"]
