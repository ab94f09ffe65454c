import numpy as np

from engine.evaluation.scores import score
from engine.experiments.data.labeled_recordings import LabeledTakes, number_frames
from engine.experiments.matching import feature_agreement, relabeled, used_features
from mocap_io.demo import demo_session


def test_labels_take_their_true_numbers_and_the_rest_follow_by_size():
    labels = np.array([5, 5, 5, 1, 0, 0, 0, 2, 2, -1])
    truth = np.array([0, 0, 0, 0, 1, 1, 1, 1, 1, 1])
    assert relabeled(labels, truth, 2).tolist() == [0, 0, 0, 3, 1, 1, 1, 2, 2, -1]


def test_a_mode_counts_from_over_two_percent_of_a_series():
    path = np.repeat([0, 1, 2, 7], [90, 2, 3, 5])
    assert used_features([path], 4).tolist() == [[True, False, True, False]]


def test_features_are_found_missed_or_extra():
    estimate, truth = np.array([0.9, 0.6, 0.4, 0.8, 0.1]), np.array([1, 1, 1, 0, 0], bool)
    assert feature_agreement(estimate, truth) == {"found": 2, "missed": 1, "extra": 1}


def test_the_distance_is_the_one_that_score_gives():
    recordings, table = demo_session(2, 30)
    truth, guess = table.drop(index=1), table.assign(label=table["label"].str[0]).drop(index=3)
    distance = LabeledTakes.of(recordings, truth).distance(number_frames(recordings, guess)[0])
    assert 0 < distance == score(guess, truth).hamming
