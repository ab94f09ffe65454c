"""info, convert, channels and download, as a script would call them."""

import json
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

from app.cli import main
from mocap_io.datasets.cmu_exercise import MIRROR_VARIABLE
from tests.mocap_io.files.c3d_bytes import c3d_bytes
from tests.mocap_io.files.exports import deeplabcut_csv, mouse, scored
from tests.mocap_io.files.mirror import exercise_site, mirror
from tests.mocap_io.files.takes import markers, written


@pytest.fixture
def run(capsys):
    def run(*arguments, status=0):
        with pytest.raises(SystemExit) as exit:
            main(list(map(str, arguments)))
        printed = capsys.readouterr()
        assert exit.value.code == status, printed.err
        return printed.err if status else printed.out

    return run


@pytest.fixture
def take():
    take = markers(frames=120)
    take.points[10:70, take.point_names.index("LKNE")] = np.nan
    return take


@pytest.fixture
def c3d(take, tmp_path):
    names = ["=1+1,x", *take.point_names[1:]]
    return written(tmp_path / "a take.C3D", c3d_bytes(1000 * take.points[..., [2, 0, 1]], names))


def test_info(run, c3d):
    facts = json.loads(run("info", c3d, "--json"))
    assert [facts[key] for key in ("frames", "fps", "units", "up_axis")] == [120, 100, "mm", "z"]
    assert len(facts["points"]) == 41 and facts["landmarks"]["sacrum"] == ["LBWT", "RBWT"]
    assert "LKNE" in facts["notes"][-1]
    assert "cm, Y up" in run("info", c3d, "--units", "cm", "--up-axis", "y")


def test_info_needs_none_of_the_slow_libraries(c3d):
    script = (
        "import sys; from app.commands.recordings import info; from pathlib import Path;"
        "info(Path(sys.argv[1])); assert not {'pandas', 'scipy', 'numba'} & set(sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", script, c3d], capture_output=True).returncode == 0


def test_convert(run, take, c3d, tmp_path):
    run("convert", c3d, tmp_path / "out.csv")
    table = pd.read_csv(tmp_path / "out.csv", keep_default_na=False, na_values=[""])
    assert list(table)[:6] == ["frame", "time", "'=1+1,x.x", "'=1+1,x.y", "'=1+1,x.z", "T10.x"]
    assert table.iloc[-1, :2].tolist() == [120, 1.19]
    np.testing.assert_allclose(table.iloc[:, 2:], take.points.reshape(120, -1), atol=2e-6)


def test_channels(run, c3d, tmp_path):
    run("channels", c3d, "--out", tmp_path, "--channels", "ltibia.rx,T10.y", "--no-scale")
    table = pd.read_csv(tmp_path / "a take.csv")
    assert list(table) == ["time", "ltibia.rx", "T10.y"]
    np.testing.assert_allclose(table["time"], np.arange(12) / 10)
    assert np.flatnonzero(table["ltibia.rx"].isna()).tolist() == list(range(1, 7))


def test_a_take_is_never_overwritten(run, c3d, tmp_path):
    table = written(tmp_path / "table.csv", text := "time,a\n0,1\n0.1,3\n0.2,2\n")
    assert "overwrite" in run("convert", table, table, status=2)
    assert "overwrite" in run("channels", table, "--out", tmp_path, status=2)
    assert "only CSV" in run("convert", table, c3d, status=2)
    assert table.read_text() == text


def test_download(run, data, tmp_path, monkeypatch):
    assert "Use cmu-exercise" in run("download", "everything", status=2)
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with mirror(exercise_site(data)) as (address, _):
        monkeypatch.setenv(MIRROR_VARIABLE, address)
        assert run("download", "cmu-exercise", "--out", tmp_path) == f"{tmp_path}\n"
    assert len(list(tmp_path.glob("*.amc"))) == 6


def test_info_reports_on_a_folder_and_goes_on_past_a_damaged_take(run, tmp_path):
    pair = np.hstack([scored(mouse()), scored(mouse(shift=80))])
    written(tmp_path / "cage.csv", deeplabcut_csv(pair, "ab"))
    written(tmp_path / "cage_filtered.csv", deeplabcut_csv(pair, "ab"))
    written(tmp_path / "broken.c3d", "cut")
    printed = run("info", tmp_path, "--together")
    facts = json.loads(run("info", tmp_path, "--together", "--json"))
    assert [(take["name"], take["fps"]) for take in facts["takes"]] == [("cage", None)]
    assert [each["topic"] for each in facts["report"]] == ["Not read", "Assumed", "Passed over"]
    assert printed.splitlines()[-3:] == [each["line"] for each in facts["report"]]
