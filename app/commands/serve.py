"""`mocapseg serve`: the page, for its owner alone or for a room."""

import json
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option, prompt

from app.commands import options
from app.commands.console import tell
from mocap_io.errors import InputError
from mocap_io.utils.names import listed

if TYPE_CHECKING:
    from app.session.permissions import Visitor

UPLOAD_MEGABYTES = 500


def serve(
    paths: Annotated[
        list[str] | None,
        Argument(metavar="PATH", help="Takes, or one .mocapseg project; the demo if not given."),
    ] = None,
    port: Annotated[
        int | None,
        Option(min=0, max=65535, metavar="N", help="The first free one from 5006 if not given."),
    ] = None,
    show: Annotated[bool, Option(help="Open a browser.")] = True,
    threads: options.Threads = None,
    fps: options.Fps = None,
    true_fps: options.TrueFps = None,
    units: options.Units = None,
    up_axis: options.UpAxis = None,
    landmarks: options.Landmarks = None,
    min_likelihood: options.MinLikelihood = None,
    together: options.Together = False,
    share: Annotated[bool, Option("--share", help="Let others in, with a password.")] = False,
    password: Annotated[
        str | None,
        Option(envvar="MOCAPSEG_PASSWORD", metavar="TEXT", help="Sharing: one for all visitors."),
    ] = None,
    users: Annotated[
        Path | None, Option(metavar="FILE", help="Sharing: JSON with a password for each name.")
    ] = None,
    folder: Annotated[
        Path | None,
        Option(exists=True, file_okay=False, metavar="DIR", help="Sharing: what may be read."),
    ] = None,
    max_upload: Annotated[
        int, Option(min=0, metavar="MB", help="Sharing: how much one tab may upload.")
    ] = UPLOAD_MEGABYTES,
    address: Annotated[
        str | None,
        Option(metavar="IP", help="Sharing: the one interface to listen on."),
    ] = None,
) -> None:
    """Open the page in a browser."""
    if not share and (users or folder or address or max_upload != UPLOAD_MEGABYTES):
        raise InputError("--users, --folder, --max-upload and --address need --share; add it.")
    login = _login(password, users) if share else None

    from app.session.permissions import MEGABYTE, Sharing, Visitor

    reading = {
        "fps": fps,
        "true_fps": true_fps,
        "units": units,
        "up_axis": up_axis,
        "landmarks": landmarks,
    }
    reading |= {"min_likelihood": min_likelihood, "together": together}
    owner = Visitor(tuple(paths or ()), reading=reading)
    _check_paths(owner)
    sharing = Sharing(login, folder and folder.resolve(), max_upload * MEGABYTE) if login else None

    from app.server.hosting import host
    from app.session.shared_videos import with_own_videos
    from engine.run.executors import limit_threads

    if sharing and (owner := with_own_videos(owner)).videos:
        tell(
            f"Visitors also see the takes' videos: {listed(sorted(v.name for v in owner.videos))}."
        )
    if threads:
        limit_threads(threads)
    host(owner, sharing, address=address, port=port, show=show)


def _check_paths(owner: "Visitor") -> None:
    """Refuse paths that would leave the page empty. The page reports other faults itself."""
    from engine.project import Project, is_project
    from mocap_io.loading import DEMO, load_each

    load_each([], **owner.reading)
    projects = [path for path in owner.paths if is_project(path)]
    if projects and len(owner.paths) > 1:
        raise InputError(f"{projects[0]}: a project opens alone; add other takes on the page.")
    if projects:
        Project.open(projects[0])
    missing = [path for path in owner.paths if path != DEMO and not Path(path).exists()]
    problems = [f"{path}: there is no such file or folder; check the path." for path in missing]
    if problems and len(problems) == len(owner.paths):
        raise InputError(problems[0])
    for problem in problems:
        tell(problem)


def _login(password: str | None, users: Path | None) -> dict[str, str] | str:
    if users:
        return _read_users(users)
    if password is None and sys.stdin and sys.stdin.isatty():
        password = prompt("Password for visitors", hide_input=True, confirmation_prompt=True)
    if not password or password != password.strip():
        raise InputError(
            "--share needs a password, with no space at either end;"
            " set MOCAPSEG_PASSWORD, or give --password or --users."
        )
    if Path(password[:200]).is_file():  # Panel would read that file as a list of users.
        raise InputError("The password is also a file's name; choose another, or use --users.")
    return password


def _read_users(path: Path) -> dict[str, str]:
    from mocap_io.text import read_text

    example = 'write it like {"name": "password", "other name": "other password"}'
    text, _ = read_text(path)
    try:
        users = json.loads(text)
    except json.JSONDecodeError as error:
        raise InputError(f"{path}, line {error.lineno}: not JSON; {example}.") from error
    words = [*users, *users.values()] if isinstance(users, dict) else []
    if not words or not all(isinstance(word, str) and word.strip() for word in words):
        raise InputError(f"{path}: every name needs a password, in quotation marks; {example}.")
    return {name.strip(): password.strip() for name, password in users.items()}
