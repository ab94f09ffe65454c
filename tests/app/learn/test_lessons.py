import json
import threading

import numpy as np
import pytest
from scipy import stats

from app.learn import Lessons
from app.learn.moves import MOVES, RECIPE
from engine.experiments.comparison_models.hdp_ar_hmm import HdpChain
from engine.run import precompile
from mocap_io import InputError

LOGS = ("log_likelihood_ratio", "log_prior_ratio", "log_proposal_ratio")


@pytest.fixture
def ask():
    """Answers as the browser gets them, through strict JSON."""
    lessons = Lessons()

    def ask(step, action="start", **values):
        while "waiting" in (answer := lessons.answer(step, action, **values)):
            pass
        return json.loads(json.dumps(answer, allow_nan=False))

    return ask


def test_the_buffet_has_the_expected_dishes_and_alpha_only_adds_to_them(ask):
    draws = [ask("buffet", seed=seed, alpha=4) for seed in range(300)]
    dishes = [np.any(draw["taken"], axis=0).sum() for draw in draws]
    assert np.mean(dishes) == pytest.approx(draws[0]["expected"][-1], abs=4 * stats.sem(dishes))
    assert set(draws[0]["weights"]) < set(ask("buffet", seed=0, alpha=8)["weights"])


def test_stickiness_lengthens_segments_within_each_series_own_behaviors(ask):
    switches = []
    for kappa in (1, 30, 1000):
        drawn = ask("switching", seed=0, kappa=kappa, spread=1)
        assert np.take_along_axis(np.array(drawn["features"]), np.array(drawn["labels"]), 1).all()
        switches.append(np.count_nonzero(np.diff(drawn["labels"])))
    assert switches[0] > 3 * switches[1] > 9 * switches[2]


def test_the_spread_of_dynamics_runs_from_none_to_barely_stable(ask):
    none, some, wide = (
        np.abs(ask("switching", seed=0, kappa=10, spread=spread)["coefficients"])
        for spread in (0, 0.2, 2)
    )
    assert (none == 0).all() and (some < wide).all() and (wide < 1).all()


def log_marginal(series, labels):
    """log p(y | z) from SciPy: given the values before them, a behaviour's are multivariate t."""
    before, after, labels = series[:, :-1], series[:, 1:], np.array(labels)[:, 1:]
    total = 0.0
    for label in np.unique(labels):
        x, y = before[labels == label], after[labels == label]
        shape = (np.eye(len(x)) + np.outer(x, x) / RECIPE.precision) * RECIPE.scale / 3
        total += stats.multivariate_t(shape=shape, df=3).logpdf(y)
    return total


def test_each_move_shows_the_numbers_that_decide_it(ask):
    opening = ask("moves", seed=0)
    series, state, checked = np.array(opening["series"]), opening["state"], set()
    for move in 12 * MOVES:
        answer = ask("moves", "advance", move=move)
        features = state["features"]
        for made in filter(lambda made: made["possible"], answer["proposals"]):
            before, proposed = made["before"], made["proposed"]
            assert before["features"] == features != proposed["features"]
            assert made["accepted"] == (sum(made[term] for term in LOGS) > made["threshold"])
            features = proposed["features"] if made["accepted"] else features
            if proposed["labels"]:
                owned = zip(proposed["labels"], proposed["features"], strict=True)
                assert all(set(path) <= set(own) for path, own in owned)
                old, new = (log_marginal(series, each["labels"]) for each in (before, proposed))
                assert made["log_likelihood_ratio"] == pytest.approx(new - old, abs=0.1)
                checked.add(made["accepted"])
        state = answer["state"]
        assert state["features"] == features
    assert checked == {True, False}


def compare(ask, slices, **controls):
    """For each slice, the two chains' results."""
    ask("races", **controls)
    return [ask("races", "advance")["chains"] for _ in range(slices)]


def errors(results):
    return np.mean([[chain["distance"] for chain in chains] for chains in results], axis=0)


def test_blind_births_keep_up_in_one_channel_but_not_in_twelve(ask):
    def distances(channels):
        runs = [compare(ask, 40, seed=seed, kind="samplers", setting=channels) for seed in range(3)]
        return np.median([errors(results[-1:]) for results in runs], axis=0)

    (one_blind, _), (twelve_blind, twelve_split) = distances(1), distances(12)
    assert twelve_split < 0.1 and one_blind < twelve_blind - 0.15


def five_seeds(ask, slices, seed, owned):
    """(slices, seeds, models) distances."""
    ask("races", seed=seed, kind="models", setting=owned)
    return np.array([ask("races", "advance")["distances"] for _ in range(slices)])


def test_the_two_models_run_on_five_seeds_in_a_row(ask):
    first, later = (five_seeds(ask, 1, seed, 2)[0] for seed in (0, 3))
    assert first.shape == (5, 2) and len(set(first[:, 0])) == 5
    np.testing.assert_array_equal(first[3:], later[:2])


@pytest.mark.slow
def test_the_two_models_differ_only_where_series_have_some_of_the_behaviors(ask):
    def ratio(owned):
        runs = [five_seeds(ask, 100, seed, owned) for seed in range(10, 30, 5)]
        beta_process, dirichlet_process = np.mean([run[50:] for run in runs], axis=(0, 1, 2))
        print(f"{owned} of 4: BP-AR-HMM {beta_process:.3f}, HDP-AR-HMM {dirichlet_process:.3f}")
        return dirichlet_process / beta_process

    assert ratio(2) > 1.35 and ratio(4) < 1.2


def test_a_comparison_repeats_for_a_seed(ask):
    first, again, other = (
        [chain["runs"] for chain in compare(ask, 2, seed=seed, kind="models", setting=2)[-1]]
        for seed in (1, 1, 2)
    )
    assert first == again != other


def test_a_comparison_that_cannot_start_yet_says_so(ask, monkeypatch):
    lessons, release = Lessons(), threading.Event()
    ask("moves", seed=0)  # waits for the sampler
    lessons.answer("races", "start", seed=0, kind="models", setting=2)
    monkeypatch.setattr(HdpChain, "advance", lambda *_: release.wait(30))
    assert lessons.answer("races", "advance")["waiting"] in ("starting", "busy")
    release.set()
    while "waiting" in (answer := lessons.answer("races", "advance")):
        pass
    assert answer["iteration"] == 5


def test_style_splits_exercises_and_grouping_joins_them(ask):
    def fit(recipe):
        answer = ask("motion", "advance", recipe=recipe)
        split = sum(len(set(column)) > 1 for column in zip(*answer["variants"], strict=True))
        return split, [cut["distance"] for cut in answer["cuts"]]

    ask("motion", seed=0, flair=0)
    split_without_style, _ = fit("split-merge")
    assert len(ask("motion", seed=0, flair=0.5)["exercises"]) >= 8
    (split, by_angles), (_, by_directions) = fit("split-merge"), fit("refined")
    assert split >= split_without_style + 3
    assert min(by_directions) < min(by_angles) < by_angles[0] - 0.1


def test_only_steps_that_sample_wait_for_the_compiler(monkeypatch):
    monkeypatch.setattr(precompile, "is_ready", lambda timeout: False)
    monkeypatch.setattr(precompile, "is_compiling", lambda: True)
    assert Lessons().answer("moves", "start", seed=0) == {"waiting": "compiling"}
    assert Lessons().answer("buffet", "start", seed=0, alpha=5)["taken"]


@pytest.mark.parametrize(
    ("step", "action", "values"),
    [
        ("dessert", "start", {"seed": 0}),
        ("buffet", "start", {"seed": -1, "alpha": 5}),
        ("buffet", "start", {"seed": 0, "alpha": float("nan")}),
        ("races", "start", {"seed": 0, "kind": "samplers", "setting": 10**6}),
        ("races", "start", {"seed": 0, "kind": "horses", "setting": 1}),
        ("moves", "advance", {"move": "flips"}),
    ],
)
def test_what_no_control_could_send_is_refused(ask, step, action, values):
    with pytest.raises(InputError):
        ask(step, action, **values)
