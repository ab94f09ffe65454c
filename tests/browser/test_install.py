"""Installed outside the checkout, in a place that cannot be written to, it does its main job."""

import json
import os
import re
import stat
import subprocess
import sys
import venv
from contextlib import contextmanager

import pytest
from playwright.sync_api import expect

from tests.browser.controls import run_to_end, takes
from tests.support import ROOT

pytestmark = pytest.mark.slow

# Root ignores permissions until it gives up that capability.
IS_ROOT = hasattr(os, "geteuid") and os.geteuid() == 0
UNPRIVILEGED = ["setpriv", "--bounding-set=-dac_override", "--inh-caps=-all"] if IS_ROOT else []


@pytest.fixture(scope="module")
def programs(tmp_path_factory):
    """The folder of a new environment's commands. Both tests share its dependencies."""
    folder = tmp_path_factory.mktemp("environment")
    venv.create(folder, with_pip=True)
    return folder / ("Scripts" if os.name == "nt" else "bin")


def wheel(folder):
    subprocess.run([sys.executable, "-m", "build", "--wheel", "-o", folder, ROOT], check=True)
    return next(folder.glob("*.whl"))


def git_url(folder):
    return f"git+{ROOT.as_uri()}"


@contextmanager
def read_only(folder):
    paths = [path for path in (folder, *folder.rglob("*")) if not path.is_symlink()]
    for path in paths:
        path.chmod(path.stat().st_mode & ~stat.S_IWUSR)
    try:
        yield
        assert len([path for path in folder.rglob("*") if not path.is_symlink()]) == len(paths) - 1
    finally:
        for path in paths:
            path.chmod(path.stat().st_mode | stat.S_IWUSR)


@pytest.mark.parametrize("source", [wheel, git_url])
def test_an_installed_copy_segments_and_serves_the_demo(programs, tabs, tmp_path, source):
    pip = [programs / "python", "-m", "pip", "--quiet"]
    subprocess.run([*pip, "uninstall", "--yes", "mocapseg"], cwd=tmp_path, check=True)
    subprocess.run([*pip, "install", source(tmp_path)], cwd=tmp_path, check=True)
    mocapseg = [*UNPRIVILEGED, programs / "mocapseg"]
    where = {"cwd": tmp_path, "env": os.environ | {"XDG_CACHE_HOME": str(tmp_path / "cache")}}

    with read_only(programs.parent):
        segment = ["segment", "demo", "--out", "out", "--chains", "2", "--iterations", "100"]
        subprocess.run([*mocapseg, *segment], check=True, **where)
        assert json.loads((tmp_path / "out" / "summary.json").read_text())["behaviors"] > 4
        export = ["export", "out/project.mocapseg", "--format", "html", "--out", "out"]
        subprocess.run([*mocapseg, *export], check=True, **where)

        serve = [*mocapseg, "serve", "--no-show", "--port", "0"]
        with subprocess.Popen(serve, stdout=subprocess.PIPE, text=True, **where) as server:
            try:
                url = re.search(r"http://\S+", server.stdout.readline())[0]
                page = tabs.open(url)
                run_to_end(page)
                expect(takes(page)).to_have_count(6)
                page.close()
            finally:
                server.kill()
