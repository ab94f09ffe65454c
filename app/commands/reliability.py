"""`mocapseg agreement`, `validate` and `spot-check`: how right the labels are."""

import json
from collections.abc import Mapping
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

from app.commands import label_options, options
from app.commands.console import progress_bar, tell, tell_label_notes
from app.commands.labels import ProjectPath
from app.commands.measures import Tier, open_tier
from mocap_io.errors import InputError

if TYPE_CHECKING:
    import pandas as pd

    from engine.project import Project

MAX_PRINTED_ROWS = 40
NONE, UNCLEAR = "-", "?"

Tables = Annotated[Path | None, Option("--out", metavar="DIR", help="Also write the tables here.")]


def validate(
    project: ProjectPath,
    by: Annotated[
        str | None,
        Option(metavar="ATTRIBUTE", help="Leave out takes by this, or 'take'; else by performer."),
    ] = None,
    folds: Annotated[int, Option(min=2, metavar="N", help="The most turns to test in.")] = 5,
    seed: Annotated[int, Option(metavar="N", help="Of the folds and the intervals.")] = 0,
    tier: Tier = None,
    out: Tables = None,
    as_json: options.Json = False,
) -> None:
    """Say how well the program finds labels that it has not seen.

    Learns without some of a project's labelled takes, and tests on them. Prints kappa and other
    figures with 95% intervals, and whether more labels would help. The project is left as it is.
    """
    opened = open_tier(project, tier)
    with progress_bar() as show:
        result = opened.validate(by=by, folds=folds, seed=seed, progress=partial(show, "Testing"))
    names = ("kappa", "interval", "enough", "left_out", "groups", "folds")
    figures = {name: getattr(result, name) for name in names}
    _report(str(result), figures, result.tables(), result.notes, out, as_json)


def agreement(
    labels: Annotated[
        list[Path], Argument(metavar="LABELS", help="A label file or folder for each rater.")
    ],
    takes: Annotated[
        list[str], Option("--takes", metavar="PATH", help="A file or folder of the rated takes.")
    ],
    tolerance: Annotated[
        float, Option(min=0, metavar="SECONDS", help="Forgive boundaries that are this near.")
    ] = 0.0,
    event_tolerance: Annotated[
        float | None, Option(min=0, metavar="SECONDS", help="Pair events that are this near.")
    ] = None,
    shared_only: Annotated[
        bool, Option("--shared-only", help="Count only the takes that every rater labelled.")
    ] = False,
    out: Tables = None,
    as_json: options.Json = False,
    fps: options.Fps = None,
    tier: label_options.Tier = None,
    subject: label_options.Subject = None,
    frame_base: label_options.FrameBase = None,
    time_unit: label_options.TimeUnit = None,
) -> None:
    """Say how well two or more raters agree.

    Prints Cohen's or Fleiss's kappa over every frame, and figures for each behaviour, take and
    kind of event. Unlike in `score`, blank counts as a class, and the order changes nothing.
    """
    from engine.evaluation.agreement import compare_raters
    from engine.evaluation.events import EVENT_SECONDS
    from engine.evaluation.raters import read_raters
    from mocap_io.loading import load_lazily

    recordings = load_lazily(takes, fps=fps)
    reading = {"subject": subject, "frame_base": frame_base, "time_unit": time_unit}
    raters = read_raters(labels, recordings, tier, **reading)
    reach = EVENT_SECONDS if event_tolerance is None else event_tolerance
    result = compare_raters(raters, recordings, tolerance, reach, shared_only)
    figures = {name: getattr(result, name) for name in ("kappa", "exact_kappa", "share", "raters")}
    _report(str(result), figures, result.tables(), result.notes, out, as_json)


def spot_check(
    project: ProjectPath,
    sheet: Annotated[
        Path | None, Option(metavar="FILE", help="Write the next moments to this new CSV file.")
    ] = None,
    count: Annotated[int, Option(min=1, metavar="N", help="How many moments to write.")] = 50,
    answers: Annotated[
        Path | None, Option(metavar="FILE", help="Record the answers of a sheet in the project.")
    ] = None,
    tier: Tier = None,
    as_json: options.Json = False,
) -> None:
    """Say what share of a project's guesses is right, from random moments.

    Write a sheet, fill in its answer column from the top with a behaviour's name, - for none of
    them or ? if you cannot tell, and give it back with --answers.
    """
    from engine.export.statistics import table_csv
    from mocap_io.utils.safe_write import write_file

    if sheet and sheet.exists():
        raise InputError(f"{sheet} is there already, and may hold answers; choose another name.")
    opened = open_tier(project, tier)
    if answers:
        _record_answers(opened, answers)
    result = opened.spot_check(count)
    if sheet:
        tell(f"Fill in {write_file(sheet, table_csv(result.questions.assign(answer='')))}.")
    names = ("answered", "right", "unclear", "share", "interval")
    _report(str(result), {name: getattr(result, name) for name in names}, {}, (), None, as_json)


def _record_answers(project: "Project", path: Path) -> None:
    from mocap_io.text import read_table
    from mocap_io.text.cells import from_cell

    wanted = ("recording", "frame", "answer")
    table = read_table(path, wanted)
    if not set(wanted) <= set(table.header):
        raise InputError(f"{path}: a sheet needs the columns {', '.join(wanted)}.")
    with project.grouped_edits("Answer the spot check"):
        for row in table.rows():
            cells = dict(zip(table.header, row.cells, strict=False))
            take, frame, answer = (from_cell(cells.get(name, "")).strip() for name in wanted)
            if not answer:
                continue
            try:
                if not frame.isdecimal():
                    raise InputError(f"{frame!r} is not a frame.")
                label = {NONE: "", UNCLEAR: None}.get(answer, answer)
                project.answer_spot_check(take, int(frame), label)
            except InputError as error:
                raise InputError(f"{path}, line {row.line}: {error}") from None


def _report(
    headline: str,
    figures: Mapping[str, Any],
    tables: "Mapping[str, pd.DataFrame]",
    notes: tuple[str, ...],
    out: Path | None,
    as_json: bool,
) -> None:
    import pandas as pd

    from engine.export.statistics import table_csv
    from mocap_io.utils.safe_write import write_file

    tell_label_notes(notes)
    if out:
        for name, table in tables.items():
            write_file(out / f"{name}.csv", table_csv(table))
        tell(f"The tables are in {out}.")
    if as_json:
        rows = {name: table.to_dict("records") for name, table in tables.items()}
        everything = pd.Series({**figures, **rows, "notes": notes}, dtype=object)
        print(json.dumps(json.loads(everything.to_json(double_precision=15))))
        return
    print(headline)
    for name, table in tables.items():
        if name == "confusion":
            table = table.pivot(index="true", columns="predicted", values="seconds").round()
            name, table = "confusion, in seconds", table.astype(int).reset_index()
        shown = table[[column for column in table if not column.endswith(("_low", "_high"))]]
        if len(table) > MAX_PRINTED_ROWS:
            print(f"\n{name.capitalize()}: {len(table)} rows, which --out and --json have.")
        elif len(table):
            text = shown.replace("", "(blank)").to_string(index=False, float_format="{:.3f}".format)
            print(f"\n{name.capitalize()}:\n{text}")
