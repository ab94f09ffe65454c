"""Cross-validation: what each fold is shown, and its figures against scikit-learn's."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from sklearn.metrics import cohen_kappa_score, precision_recall_fscore_support

from engine import Project
from engine.evaluation.folds import take_groups
from engine.evaluation.spot_check import SpotCheck
from engine.evaluation.tallies import tally
from engine.evaluation.validation import cross_validate
from mocap_io import InputError
from mocap_io.demo import demo_session, walk_session
from mocapseg import validate
from tests.engine.project.samples import take

NAMES = ["none", "a", "b"]


def bouts(seed, frames=600):
    return np.random.default_rng(seed).integers(-1, 3, frames // 20).repeat(20)


def spied(takes, truth, **options):
    """The result with a teacher that is five frames late, and what it saw and then labelled."""
    rounds = []

    def teach(given):
        rounds.append((given, asked := []))
        return lambda at: asked.append(at) or np.roll(truth[at], 5)

    return cross_validate(takes, truth, NAMES, teach, **options), rounds


def test_no_label_of_a_tested_performer_is_shown_and_the_figures_are_scikit_learns():
    takes, truth = [take(f"t{n}", 600) for n in range(8)], [bouts(n) for n in range(8)]
    performers = pd.Series({t.name: f"p{n // 2}" for n, t in enumerate(takes)}, name="performer")
    found, rounds = spied(takes, truth, performers=performers)
    for given, asked in rounds:
        assert asked and all((given[at] < 0).all() and at ^ 1 in asked for at in asked)
    assert (found.left_out, found.groups, found.folds) == ("performer", 4, 4) and found.enough
    assert found.curve["seconds"].is_monotonic_increasing and len(found.curve) == 3
    true, guess = np.concatenate(truth), np.concatenate([np.roll(each, 5) for each in truth])
    true, guess = true[true >= 0], guess[true >= 0]
    assert found.kappa == pytest.approx(cohen_kappa_score(true, guess))
    expected = precision_recall_fscore_support(true, guess, labels=[0, 1, 2])[:3]
    assert np.allclose(found.behaviors[["precision", "recall", "f1"]].T, expected)
    assert found.interval[0] < found.kappa < found.interval[1]
    assert found.summary.at["boundary_error_s", "value"] == 0.25
    totals = found.times.groupby("label")["error_s"].sum()
    assert totals["a"] == pytest.approx(((guess == 1).sum() - (true == 1).sum()) / 20)


def test_one_take_is_tested_in_stretches_that_share_no_bout_with_what_is_learnt():
    truth = [bouts(0, 3000)]
    found, rounds = spied([take("one", 3000)], truth, curve=False)
    shown = np.array([given[0] >= 0 for given, _ in rounds])
    assert (found.left_out, found.folds) == ("stretch", 5)
    assert (~shown).any(axis=0).all() and shown.any(axis=1).all()
    assert found.takes["seconds"].sum() == (truth[0] >= 0).sum() / 20


def test_the_animals_of_one_file_stay_together():
    pair = [replace(take(f"cage.{who}"), source="cage.h5") for who in "ab"]
    assert list(take_groups([*pair, take("other"), take("more")], {})) == [0, 0, 1, 2]


def test_segments_match_by_overlap_and_not_if_they_are_split():
    true = np.array([1] * 10 + [2] * 10 + [0] * 5)
    guess = np.array([1] * 8 + [2] * 5 + [0] * 2 + [2] * 5 + [0] * 5)
    assert tally(true, guess, 3, 1).segments.tolist() == [[0, 0, 0], [1, 1, 1], [1, 2, 0]]


def test_the_spot_checks_interval_holds_the_true_share():
    for count in (10, 50):
        low, high = np.transpose([SpotCheck(count, k, 0, None).interval for k in range(count + 1)])
        for share in (0.5, 0.8, 0.95, 0.99):
            right = np.random.default_rng(0).binomial(count, share, 2000)
            assert np.mean((low[right] <= share) & (share <= high[right])) >= 0.93
    assert np.round(SpotCheck(50, 45, 0, None).interval, 2).tolist() == [0.78, 0.97]


@pytest.fixture(scope="module")
def session():
    return demo_session(takes=6, seconds=40, fps=10)


def test_true_labels_validate_well_and_shuffled_ones_at_chance(session):
    takes, truth = session
    shuffled = truth.assign(label=np.random.default_rng(0).permutation(truth["label"]))
    kappas, seen = [], []
    for table in (truth, shuffled):
        project = Project(takes)
        project.import_labels(table, confirmed=True)
        version = project.version
        kappas.append(
            validate(project, folds=3, curve=False, progress=lambda *done: seen.append(done)).kappa
        )
        assert project.version == version
    assert kappas[0] > 0.7 and abs(kappas[1]) < 0.15
    assert seen == [(done, 3) for done in range(4)] * 2


def test_too_few_labels_are_said_to_be(session):
    takes, truth = session
    project = Project(takes[:2])
    for rows in (0, 3):
        if rows:
            project.import_labels(truth[:rows])
        found = validate(project)
        assert not found.enough and "too few labels to tell" in found.notes[0]
    with pytest.raises(InputError, match="no attribute 'day'"):
        validate(project, by="day")


def test_marked_events_are_timed():
    takes, annotations = walk_session(takes=3, seconds=8, fps=50)
    project = Project(takes)
    project.import_annotations(replace(annotations, segments=annotations.segments[:0]))
    events = validate(project).events
    assert events["marked"].sum() == len(annotations.events)
    assert (events["recall"] > 0.7).all() and (events["error_s"] < 0.06).all()
