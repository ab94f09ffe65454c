"""The interfaces of both earlier releases still stand: their names, arguments, defaults and flags.

Things may be added to them. Nothing here may be renamed, reordered or made compulsory.
"""

import dataclasses
import inspect
import shutil
import tomllib
from pathlib import Path
from pkgutil import resolve_name

import pytest
import typer

from app.cli import cli, main

# `name=?` has a default whose value is not promised.
CALLS = {
    "mocap_io:load": "paths, *, fps=None, units=None, up_axis=None, landmarks=None",
    "mocap_io:Recording": "name, fps, points, point_names, columns, column_names, bones=(),"
    " landmarks=?, format='', units='m', up_axis='y', fps_stated=True, first_frame=1, source='',"
    " notes=()",
    "mocap_io.demo:demo_session": "takes=6, seconds=40.0, seed=0, fps=60.0, flair=0.0",
    "mocap_io.labels:frame_labels": "table, recording, frames",
    "mocap_io.labels:gallery_clips": "table",
    "mocap_io.labels:label_table": "recordings, starts, stops, fps, labels",
    "mocap_io.labels:read_labels": "path, recordings=None",
    "mocap_io.labels:write_segments": "table, path",
    "engine:score": "predicted, truth",
    "engine:segment": "recordings, recipe='refined', *, pins=None, threads=None, scheduler=None,"
    " progress=None, settings",
    "engine:Settings": "recipe='refined', chains=None, iterations=None, seed=0, channels=None,"
    " rate=10.0, order=None, typical_duration=None, alpha=None, gamma=None, kappa=None",
    "engine:Runner": "recordings, settings=None, *, pins=None, resume=None, threads=None,"
    " scheduler=None, live=True",
    "engine:Runner.wait": "self, timeout=None",
    "engine:Project": "recordings=(), settings=None, autosave_folder=None",
    "engine:Project.open": "path, autosave_folder=None",
    **{f"engine:Runner.{name}": "self" for name in ("run", "step", "pause", "stop", "fit")},
    **{
        f"engine:Project.{name}": f"self, {arguments}".removesuffix(", ")
        for name, arguments in {
            "add_takes": "recordings",
            "behavior": "behavior",
            "confirm": "take, start_frame, end_frame, confirmed=True",
            "export": "format, folder",
            "ignore": "take, start_frame, end_frame",
            "import_labels": "table, confirmed=False",
            "label_takes": "recordings",
            "merge": "behaviors",
            "move_boundary": "take, start_frame, new_start_frame",
            "pins": "",
            "recolor": "behavior, color",
            "redo": "",
            "regroup": "count",
            "relabel": "take, start_frame, end_frame, behavior",
            "remove_takes": "names",
            "rename": "behavior, name",
            "save_as": "path, replace=False",
            "set_fit": "fit",
            "split": "take, frame",
            "time_budget": "",
            "undo": "",
            "ungroup": "behavior",
        }.items()
    },
}
ATTRIBUTES = {
    "mocap_io:Recording": "frames seconds",
    "engine:Fit": "settings segments iterations sampling_seconds summary",
    "engine:Project": "path save_problem recordings settings fit segments behaviors",
    "engine:Runner": "snapshot",
    "engine.project:Behavior": "id name label color seconds share takes",
    "engine.run.snapshot:Snapshot": "status error iteration iterations burn_in seconds acceptance"
    " traces trace_iterations",
}
READING = "--fps --units --up-axis --landmarks"
# The number of a command's positional arguments, and its flags.
COMMANDS = {
    "serve": (
        1,
        f"{READING} --port --show --no-show --threads --share --password --users --folder"
        " --max-upload --address",
    ),
    "segment": (
        1,
        f"{READING} --out --recipe --seed --pin --threads --scheduler --force --chains"
        " --iterations --channels --rate --order --typical-duration",
    ),
    "score": (2, "--json --fps"),
    "export": (1, "--out --format"),
    "apply": (2, f"{READING} --out"),
    "info": (1, f"{READING} --json"),
    "convert": (2, READING),
    "channels": (1, f"{READING} --out --channels --scale --no-scale --rate"),
    "download": (1, "--out"),
    "reproduce": (1, "--out --data --labels --quick --seed --chains --iterations --threads"),
}
SECOND = tomllib.loads(Path(__file__).with_name("second_release.toml").read_text("utf-8"))
CALLS |= SECOND["calls"]
ATTRIBUTES |= SECOND["attributes"]


@pytest.mark.parametrize("name", CALLS)
def test_a_released_call_takes_its_arguments(name):
    now = inspect.signature(resolve_name(name)).parameters
    by_position = CALLS[name].partition(", *, ")[0]
    released = dict(item.partition("=")[::2] for item in CALLS[name].replace("*, ", "").split(", "))
    released.pop("", None)
    now = {key: p for key, p in now.items() if p.kind != p.VAR_KEYWORD or key in released}
    in_order = [] if by_position[:1] == "*" else list(released)[: len(by_position.split(", "))]
    assert [p.name for p in now.values() if p.kind == p.POSITIONAL_OR_KEYWORD][
        : len(in_order)
    ] == in_order
    assert released.keys() <= now.keys()
    for argument, parameter in now.items():
        default = released.get(argument, "?")
        if default == "?":
            assert parameter.default is not parameter.empty, argument
        elif default:
            assert repr(parameter.default) == default, argument


@pytest.mark.parametrize("name", ATTRIBUTES)
def test_a_released_class_has_its_attributes(name):
    kind = resolve_name(name)
    fields = dataclasses.fields(kind) if dataclasses.is_dataclass(kind) else ()
    assert set(ATTRIBUTES[name].split()) <= {*dir(kind), *(field.name for field in fields)}


@pytest.mark.parametrize(("name", "released"), [*COMMANDS.items(), *SECOND["commands"].items()])
def test_a_released_command_takes_its_flags_and_needs_no_new_one(name, released):
    count, flags = released
    parameters = typer.main.get_command(cli).commands[name].params
    options = [each for each in parameters if each.param_type_name == "option"]
    assert len(parameters) - len(options) == count
    assert set(flags.split()) <= {flag for o in options for flag in o.opts + o.secondary_opts}
    assert {o.opts[0] for o in options if o.required} <= {"--out"}


def test_released_constants_keep_their_values():
    assert issubclass(resolve_name("mocap_io:InputError"), ValueError)
    columns = ("recording", "start_frame", "end_frame", "start_s", "end_s", "label")
    assert resolve_name("mocap_io.labels:COLUMNS") == columns
    scores = resolve_name("engine.evaluation.scores:Scores")
    assert scores._fields == ("hamming", "adjusted_rand_index", "boundary_f1")
    formats = {"csv", "frames", "elan", "boris", "c3d", "html"}
    assert formats <= resolve_name("engine.export.formats:EXPORT_FORMATS").keys()


@pytest.mark.parametrize("stored", ["release-0.1.0", "version2"])
def test_a_plain_export_of_a_released_project_prints_and_heads_its_table_as_it_did(
    stored, tmp_path, capsys
):
    file = Path(__file__).parent / "engine" / "project" / "storage" / f"{stored}.mocapseg"
    project = shutil.copy(file, tmp_path)
    for command, takes in (("export", []), ("apply", ["demo"])):
        with pytest.raises(SystemExit) as exit:
            main([command, str(project), *takes, "--out", str(tmp_path / command)])
        printed = capsys.readouterr()
        assert exit.value.code == 0, printed.err
        first, *others = map(Path, printed.out.splitlines())
        assert first.name == "segments.csv" and not (others and command == "apply")
        header = first.read_text("utf-8-sig").partition("\n")[0]
        assert header.startswith("recording,start_frame,end_frame,start_s,end_s,label")
        assert "confidence" not in header
    assert Path(project).read_bytes() == file.read_bytes()
