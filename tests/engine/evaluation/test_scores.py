from itertools import permutations

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sklearn.metrics import adjusted_rand_score, cohen_kappa_score, confusion_matrix

from engine import score
from engine.discovery.medoid import medoid
from mocap_io import InputError
from mocap_io.labels import label_table
from tests.engine.distance import hamming_distance

labelings = st.lists(st.integers(0, 3), min_size=12, max_size=12).map(np.array)


def table(text, take="take", fps=2.0):
    """A frame for each letter; a dot has no label."""
    starts = [at for at, letter in enumerate(text) if not at or letter != text[at - 1]]
    labels = [text[at].strip(".") for at in starts]
    return label_table(take, starts, [*starts[1:], len(text)], fps, labels)


def by_every_matching(first, second):
    return min(np.mean(np.array(order)[first] != second) for order in permutations(range(4)))


@settings(max_examples=40)
@given(labelings, labelings)
def test_scores_agree_with_brute_force_and_scikit_learn(first, second):
    scores = score(*(table("".join(map(str, labels))) for labels in (first, second)))
    assert scores.hamming == pytest.approx(by_every_matching(first, second))
    assert hamming_distance(first, second) == pytest.approx(scores.hamming)
    assert scores.adjusted_rand_index == pytest.approx(adjusted_rand_score(second, first))
    same = len({*first, *second}) == 1
    assert scores.kappa == pytest.approx(1 if same else cohen_kappa_score(first, second))
    square = scores.confusion.reindex(index=list("0123"), columns=list("0123"), fill_value=0)
    assert (square.to_numpy() == confusion_matrix(second, first, labels=range(4))).all()


@given(st.lists(labelings, min_size=1, max_size=5))
def test_the_typical_sample_is_nearest_to_the_others(samples):
    totals = [sum(by_every_matching(one, other) for other in samples) for one in samples]
    assert totals[medoid(np.array(samples))] == pytest.approx(min(totals))


def test_frames_without_a_true_label_do_not_count_and_unlabelled_guesses_are_wrong():
    assert score(table("xxyyzz"), table("aa..bb")).hamming == 0
    assert score(table("xx..yy"), table("aabbcc")).hamming == pytest.approx(1 / 3)


@pytest.mark.parametrize(
    ("guess", "f1"),
    [("xxxxxyyyyy", 1), ("xxxxxxyyyy", 1), ("xxxxxxxyyy", 0), ("xxxxyzzzzz", 2 / 3)],
)
def test_a_boundary_is_found_once_and_within_half_a_second(guess, f1):
    assert score(table(guess), table("aaaaabbbbb")).boundary_f1 == pytest.approx(f1)


def test_tables_of_different_takes_are_refused():
    with pytest.raises(InputError, match="no take in common"):
        score(table("xy", "one"), table("ab", "two"))


def test_kappa_goes_by_name_unless_matched_and_the_scores_still_unpack_as_three():
    scores = score(table("bbaa."), table("aabbb"))
    hamming, _, _ = scores
    assert hamming == pytest.approx(0.2) and scores.kappa < 0
    assert scores.matched_kappa == pytest.approx((0.8 - 0.4) / (1 - 0.4))
    assert scores.confusion.to_dict("split", index=False) == {
        "columns": ["a", "b", ""],
        "data": [[0, 2, 0], [2, 0, 1]],
    }


def test_a_boundary_is_never_matched_in_another_take():
    guess = pd.concat([table("xxxx", "one"), table("xyyy", "two")])
    assert score(guess, pd.concat([table("aaab", "one"), table("aaaa", "two")])).boundary_f1 == 0


def test_tiers_are_compared_with_their_namesakes():
    def tiers(arms, legs):
        return pd.concat([table(arms).assign(tier="arms"), table(legs).assign(tier="legs")])

    assert score(tiers("xxyy", "yyyx"), tiers("aabb", "aabb")).hamming == 1 / 8
    with pytest.raises(InputError, match="several tiers"):
        score(table("xxyy"), tiers("aabb", "aabb"))


def test_a_table_of_seconds_is_put_on_the_others_frames():
    seconds = table("aaab").drop(columns=["start_frame", "end_frame"])
    assert score(table("xxyy"), seconds).hamming == score(seconds, table("xxyy")).hamming == 0.25


def test_too_many_distinct_labels_are_refused_before_a_table_is_made():
    frames = np.arange(50_000)
    many = label_table("take", frames, frames + 1, 30, frames.astype(str))
    with pytest.raises(InputError, match="50,000 and 50,000 distinct labels"):
        score(many, many)
    assert score(many, many.assign(label="one")).hamming == pytest.approx(1 - 1 / 50_000)
