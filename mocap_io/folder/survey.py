"""Read files and folders as a whole, before anything is fitted."""

from collections.abc import Callable, Collection, Iterator
from pathlib import Path
from typing import NamedTuple

from mocap_io.errors import InputError, NotATakeError, UnreadTableError
from mocap_io.folder import strangers
from mocap_io.folder.column_units import in_common_units
from mocap_io.folder.files import SUFFIXES, Listing, Paths, TakeFile, is_skeleton, list_files
from mocap_io.folder.findings import NOT_READ, PASSED_OVER, Finding, by_cause
from mocap_io.folder.naming import copies, with_distinct_names, without_scorers
from mocap_io.folder.reading import AuxiliaryFile, Found, found_in, spelled
from mocap_io.folder.report import with_findings
from mocap_io.readers import NAMED_ONLY, READERS
from mocap_io.readers.unsupported import VIDEOS, refusal
from mocap_io.recording import Recording
from mocap_io.standardize.pipeline import Overrides

DEMO = "demo"
Progress = Callable[[float, float], None]
Outcome = tuple[TakeFile, list[Found] | InputError]
_NOT_LOOKED_FOR = "text files are not looked for in a folder. If it is a take, give it by name."


class Survey(NamedTuple):
    """What became of some files.

    Attributes:
        takes: the good takes. Their notes hold the report, which `folder_report` gathers.
        errors: a message for each take that could not be read.
        passed_over: a message for each file in a folder that is no take, or repeats one.
    """

    takes: list[Recording]
    errors: list[str]
    passed_over: list[str]


def survey(
    paths: Paths,
    overrides: Overrides,
    *,
    found: Collection[Path] = (),
    progress: Progress | None = None,
    keep: Callable[[Recording], Recording] = lambda take: take,
    is_strict: bool = False,
    short_names: bool = False,
) -> Survey:
    """Read the takes at `paths`, bring them to common units, and note how they differ.

    Args:
        found, progress, short_names: as for `survey_files`.
        keep: gives what to hold of each take that has been read.
        is_strict: whether a take that cannot be read is raised as an `InputError`.
    """
    listing = list_files(paths, set(found))
    total, outcomes = sum(map(len, listing.files.values())), list[Outcome]()

    def read(file: TakeFile) -> Outcome:
        try:
            return file, [each._replace(take=keep(each.take)) for each in found_in(file, overrides)]
        except InputError as error:
            may_be_no_take = file.in_folder and isinstance(error, NotATakeError | UnreadTableError)
            if is_strict and not may_be_no_take:
                raise
            return file, error.with_traceback(None)  # Its frames hold the file's text.

    for path, files in listing.files.items():
        own: list[Outcome] = []
        for file in [] if _is_demo(path, listing) else files:
            if progress:
                progress(len(outcomes) + len(own), total)
            own.append(read(file))
        if all(isinstance(result, NotATakeError) for file, result in own) and path not in found:
            own = [
                read(file._replace(in_folder=False))
                if isinstance(result, AuxiliaryFile) and len(listing.given) == 1
                else (file, result)
                for file, result in own
            ]
            own += _without_takes(path, own, listing, read)
        outcomes += own
    read_takes, errors, passed_over = _sorted(outcomes)
    if errors and is_strict:
        raise errors[0]
    messages = list(dict.fromkeys(map(str, errors)))
    passed_over += _unread_kinds(listing)
    distinct = with_distinct_names(read_takes)
    distinct = without_scorers(distinct) if short_names else distinct
    pairs = zip(distinct, in_common_units(distinct), strict=True)
    takes = [old if new is old else keep(new) for old, new in pairs]
    of_files = [Finding(NOT_READ, text) for text in by_cause(messages)]
    of_files += [Finding(PASSED_OVER, text) for text in by_cause(passed_over)]
    return Survey(with_findings(takes, of_files), messages, passed_over)


def _is_demo(path: Path, listing: Listing) -> bool:
    return str(path) == DEMO and path not in listing.folders


def _without_takes(
    path: Path, own: list[Outcome], listing: Listing, read: Callable[[TakeFile], Outcome]
) -> list[Outcome]:
    """What a path stands for if it gave no take: the demo, an error, or nothing."""
    named = TakeFile(path, False, ())
    if any(not file.in_folder for file, _ in own):
        return []
    if str(path) == DEMO:  # A folder called demo may hold only results.
        from mocap_io.demo import demo_session

        return [(named, [Found(take, False) for take in demo_session()[0]])]
    if path not in listing.folders:
        return [read(named)] if all(map(is_skeleton, listing.given)) else []
    suffixes = [file.suffix.lower() for file in listing.folders[path]]
    if len(listing.given) > 1 and set(suffixes) & set(SUFFIXES):
        return []
    advice = next(filter(None, map(refusal, suffixes)), f"Looked for {', '.join(READERS)}.")
    return [(named, InputError(f"{path}: no takes in this folder. {advice}"))]


def _sorted(outcomes: list[Outcome]) -> tuple[list[Found], list[InputError], list[str]]:
    """The takes, the errors of damaged ones, and a message for each file that is passed over."""
    found = [each for _, result in outcomes if isinstance(result, list) for each in result]
    reasons = dict.fromkeys(strangers.lists_among(found), strangers.CAUSE) | copies(found)
    kept = [each for at, each in enumerate(found) if at not in reasons]
    passed = [f"{Path(found[at].take.source).name}: {reasons[at]}" for at in sorted(reasons)]
    known, errors = strangers.headings_of([each.take for each in kept]), []
    for file, error in outcomes:
        if isinstance(error, list):
            continue
        if file.in_folder and isinstance(error, NotATakeError):
            passed.append(str(error))
        elif file.in_folder and kept and strangers.is_no_take(error, known):
            cause = str(error).partition(": ")[2]
            passed.append(
                f"{file.path.name}: its columns are not the takes'. If it is a take: {cause}"
            )
        else:
            errors.append(error)
    return kept, errors, list(map(spelled, dict.fromkeys(passed)))


def _unread_kinds(listing: Listing) -> Iterator[str]:
    """A message for each file that may hold motion, but is of a kind that is not read."""
    for file in (file for files in listing.folders.values() for file in files):
        suffix = file.suffix.lower()
        advice = _NOT_LOOKED_FOR if suffix in NAMED_ONLY else refusal(suffix)
        if advice and suffix not in VIDEOS and file not in listing.files:
            yield spelled(f"{file.name}: {advice}")
