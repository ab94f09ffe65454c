import json
import threading

import numpy as np
import pytest
from matplotlib.image import imread

from app.cli import main
from engine.experiments import reproduce as running
from engine.experiments.comparison_models.interface import BP, HDP


@pytest.fixture
def command(tmp_path, capsys):
    def command(*arguments, out=tmp_path):
        with pytest.raises(SystemExit) as ended:
            main(["reproduce", *map(str, arguments), "--out", str(out)])
        return ended.value.code, capsys.readouterr().err

    return command


@pytest.fixture
def results(command, tmp_path):
    """Run at the quick size; there must be a progress bar, and a picture in each figure."""

    def results(name, *options):
        status, told = command(name, "--quick", *options)
        assert status == 0 and "100%" in told
        assert (tmp_path / f"{name}.png").exists()
        assert all(imread(figure).std() > 0.05 for figure in tmp_path.glob("*.png"))
        return json.loads((tmp_path / "results.json").read_text(encoding="utf-8"))

    return results


def test_ibp(results):
    means = results("ibp")["mean_features"]
    error = np.sqrt(means["theory"] / 500)
    assert means["theory"] == pytest.approx(44.99, abs=0.01)
    assert [means["buffet"], means["beta_process"]] == pytest.approx([44.99] * 2, abs=4 * error)


def test_shared_dynamics(results):
    found = results("shared-dynamics")
    assert np.shape(found["true_features"]) == (5, 9)
    assert np.shape(found["estimated_features"]) == (5, 20)
    assert found["features"]["found"] > 3 * (
        found["features"]["missed"] + found["features"]["extra"]
    )


def test_bp_vs_hdp(results):
    found = results("bp-vs-hdp", "--chains", 3)
    for model in (BP, HDP):
        curves = found[model]["hamming_by_iteration"]
        assert curves["iteration"] == list(range(10, found["iterations"] + 1, 10))
        assert (np.diff([curves["q10"], curves["median"], curves["q90"]], axis=0) >= 0).all()
        assert curves["q10"][-1] < 0.15


def test_prediction_comes_near_the_true_parameters_but_does_not_beat_them(results):
    found = results("prediction", "--chains", 2)
    for model in (BP, HDP):
        assert 0 < found["true_model"]["mean"] - found[model]["mean"] < 60
        assert (
            sum(found[model]["histogram"]["counts"])
            == found["samples"] * found["held_out_datasets"]
        )


def test_mocap_on_the_papers_takes(results, data, tmp_path):
    found = results("mocap", "--data", data / "exercise", "--labels", data / "labels/exercise.csv")
    assert {"mocap-features.png", "mocap-gallery.png"} < {file.name for file in tmp_path.iterdir()}
    assert len(found["labels"]) == 12 and 12 in found["baselines"].pop("states")
    assert len(found["baselines"]) == len(found["feature_matrices"]) == 4
    assert found["hamming"]["refined"] < np.min(list(found["baselines"].values())) < 0.6
    assert found["features"][BP]["extra"] < found["features"]["GMM, first differences"]["extra"]


@pytest.mark.slow
def test_mocap_without_data_says_that_it_uses_the_demo(results):
    found = results("mocap")
    assert found["data"] == "the generated demo" and found["hamming"]["refined"] < 0.2


def test_threads_do_not_change_the_result(results):
    one, two = (results("bp-vs-hdp", "--iterations", 10, "--threads", n) for n in (1, 2))
    assert one | {"seconds": 0} == two | {"seconds": 0}


def test_an_interruption_stops_the_chains(tmp_path):
    def interrupt(stage, done, total):
        if done:
            raise KeyboardInterrupt

    before = set(threading.enumerate())
    with pytest.raises(KeyboardInterrupt):
        running.run_experiment("bp-vs-hdp", tmp_path, iterations=20, progress=interrupt)
    assert set(threading.enumerate()) <= before and not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["figure-9"], "Choose from ibp, shared-dynamics"),
        (["ibp", "--data", "takes"], "makes its own data"),
        (["ibp", "--chains", 0], "--chains"),
        (["mocap", "--data", "takes"], "Add --labels"),
        (["mocap", "--labels", "true.csv"], "Add --data"),
        (["mocap", "--data", "nowhere", "--labels", "true.csv"], "nowhere"),
    ],
)
def test_bad_arguments_get_one_line(command, arguments, message):
    status, told = command(*arguments)
    assert status == 2 and message in told and told.count("\n") == 1


def test_a_folder_that_cannot_be_made_is_refused_before_the_work(command, tmp_path):
    (tmp_path / "file").touch()
    status, told = command("bp-vs-hdp", out=tmp_path / "file")
    assert status == 2 and "cannot be written" in told


def test_a_missing_extra_is_named(command, monkeypatch):
    monkeypatch.setattr(running, "find_spec", lambda name: None if name == "hmmlearn" else name)
    status, told = command("mocap")
    assert status == 2 and "hmmlearn" in told and "[experiments]" in told
