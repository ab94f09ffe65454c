"""`mocapseg measure`, `curves` and `signals`."""

import pandas as pd
import pytest

from app.cli import main
from tests.engine.statistics.motions import project_of, walk


@pytest.fixture
def run(tmp_path):
    saved = project_of(walk("a"), walk("b")).save_copy(tmp_path / "study.mocapseg")

    def run(command, *arguments):
        with pytest.raises(SystemExit) as stopped:
            main([command, str(saved), *arguments, "--out", str(tmp_path / command)])
        assert stopped.value.code == 0
        return {path.name: path for path in (tmp_path / command).iterdir()}

    return run


def test_measures_come_with_definitions_and_comparisons(run):
    files = run("measure", "--per", "cycle", "--signal", "knee", "--wide", "--by", "side")
    table = pd.read_csv(files["measures.csv"])
    assert table.groupby("side")["knee range (deg)"].mean().tolist() == [60, 40]
    compared = pd.read_csv(files["comparisons.csv"]).set_index("measure")
    assert compared.loc["range", "difference"] == -20
    assert set(compared.index) <= set(pd.read_csv(files["definitions.csv"])["measure"])


def test_a_folder_of_c3d_files_is_measured_by_its_own_events(tmp_path):
    project_of(walk()).export("c3d", tmp_path / "walks")
    with pytest.raises(SystemExit):
        main(["measure", str(tmp_path / "walks"), "--per", "cycle", "--out", str(tmp_path)])
    table = pd.read_csv(tmp_path / "measures.csv")
    assert table.query("measure == 'stance'").groupby("side")["value"].mean().tolist() == [60, 65]


def test_a_zone_can_be_given(run):
    files = run("measure", "--per", "take", "--point", "LHEE", "--zone", "mat=1,-1,2,1")
    table = pd.read_csv(files["measures.csv"]).set_index("measure")
    assert table.loc["entries", ["signal", "value"]].values.tolist() == [["LHEE in mat", 1]] * 2


def test_curves_and_signals_are_written(run):
    files = run("curves", "--signal", "knee")
    assert pd.read_csv(files["mean_curves.csv"]).query("percent == 50")["mean"].tolist() == [60, 40]
    assert "Left (n = 8)" in files["mean_curves.svg"].read_text()
    table = pd.read_csv(run("signals", "--signal", "knee")["b.signals.csv"])
    assert list(table) == ["frame", "time_s", "label", "l_knee (deg)", "r_knee (deg)"]
