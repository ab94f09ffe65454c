"""Paths in, recordings out."""

from collections.abc import Collection
from pathlib import Path
from typing import Any

from mocap_io.errors import NotATakeError
from mocap_io.folder.files import SUFFIXES, Paths, TakeFile, take_files, takes_in
from mocap_io.folder.naming import tell_apart, with_distinct_names
from mocap_io.folder.reading import Found, found_in, read_subjects, spelled
from mocap_io.folder.survey import DEMO, Progress, Survey, survey
from mocap_io.landmarks.user_names import read_name_table
from mocap_io.recording import Recording
from mocap_io.spill import Spill
from mocap_io.standardize.individuals import side_by_side
from mocap_io.standardize.pipeline import Overrides
from mocap_io.standardize.swaps import with_sides_mended

__all__ = [
    "DEMO", "SUFFIXES", "Found", "Progress", "TakeFile", "load", "load_each", "load_lazily",
    "read_file", "read_take_file", "survey_files", "take_files", "takes_in", "tell_apart",
    "with_distinct_names",
]  # fmt: skip


def load(
    paths: Paths,
    *,
    fps: float | None = None,
    units: str | None = None,
    up_axis: str | None = None,
    landmarks: str | Path | None = None,
    min_likelihood: float | None = None,
    together: bool = False,
    true_fps: float | None = None,
) -> list[Recording]:
    """Read takes, in any of the formats that mocapseg knows.

    Args:
        paths: files, folders, or the word "demo".
        fps: the frame rate of files that state none.
        units: the files' unit of length, such as "mm", in place of what is detected.
        up_axis: the files' vertical axis, such as "z", in place of what is detected.
        landmarks: a file that says which points are which body landmarks.
        min_likelihood: a point whose likelihood, score or visibility is under this is a gap. The
            default is the usual one for the pose estimator; 0 keeps every point.
        together: keep a file's animals or people in one take, named after the file.
        true_fps: the frame rate of every file, even of one that states another.

    Returns:
        One recording for each person or animal in each file, or with `together` for each file.
        Their notes say which of a folder's files were passed over, and which takes differ.

    Raises:
        InputError: for the first take that cannot be read.
    """
    overrides = _overrides(fps, units, up_axis, landmarks, min_likelihood, together, true_fps)
    return survey(paths, overrides, is_strict=True).takes


def load_lazily(paths: Paths, **reading: Any) -> list[Recording]:
    """As `load`, but a large set's motion waits on disk, so it must not be changed in place."""
    return survey(paths, _overrides(**reading), keep=Spill(), is_strict=True).takes


def survey_files(
    paths: Paths,
    *,
    found: Collection[Path] = (),
    progress: Progress | None = None,
    short_names: bool = False,
    **reading: Any,
) -> Survey:
    """As `load_lazily`, but keep the good takes, and say what became of every other file.

    Args:
        found: those of `paths` that came out of a folder, and so may be no takes.
        progress: called before each file, with the number that are done and their total.
        short_names: whether to leave DeepLabCut's scorer out of the takes' names.
        reading: the options of `load`. With `assumed_fps`, a file that gives no rate gets that one
            and a note in place of a refusal.
    """
    return survey(
        paths,
        _overrides(**reading),
        found=found,
        progress=progress,
        keep=Spill(),
        short_names=short_names,
    )


def load_each(paths: Paths, **options: Any) -> tuple[list[Recording], list[str]]:
    """The takes of `survey_files`, and a message for each bad file, or for why there are none."""
    takes, errors, passed_over = survey_files(paths, **options)
    return takes, errors if takes or errors else passed_over


def read_file(
    path: str | Path,
    *,
    fps: float | None = None,
    units: str | None = None,
    up_axis: str | None = None,
    landmarks: str | Path | None = None,
    min_likelihood: float | None = None,
) -> Recording:
    """One file as a single recording, however many subjects it holds. See `load` for the rest."""
    takes = read_subjects(Path(path), _overrides(fps, units, up_axis, landmarks, min_likelihood))
    takes = list(map(with_sides_mended, takes))
    return takes[0] if len(takes) == 1 else side_by_side(takes, spelled(Path(path).stem))


def read_take_file(file: TakeFile, **reading: Any) -> list[Found]:
    """The takes of one of `take_files`, before `with_distinct_names`. `reading` is as for `load`.

    A file in a folder that holds no take gives none.
    """
    try:
        return found_in(file, _overrides(**reading))
    except NotATakeError:
        if file.in_folder:
            return []
        raise


def _overrides(
    fps: float | None = None,
    units: str | None = None,
    up_axis: str | None = None,
    landmarks: str | Path | None = None,
    min_likelihood: float | None = None,
    together: bool = False,
    true_fps: float | None = None,
    assumed_fps: float | None = None,
) -> Overrides:
    names = read_name_table(Path(landmarks)) if landmarks else None
    return Overrides(fps, units, up_axis, names, assumed_fps, min_likelihood, together, true_fps)
