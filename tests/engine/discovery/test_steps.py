"""Each step from samples to behaviours, on cases small enough to see."""

from types import SimpleNamespace

import numpy as np
import pytest
from scipy.cluster.hierarchy import linkage
from scipy.spatial.distance import pdist, squareform

from engine.discovery.consensus import consensus, votes
from engine.discovery.distances import movement_distances
from engine.discovery.grouping import join_variants
from engine.discovery.segmentation import Segmentation
from tests.engine.distance import hamming_distance


def numbers(text):
    return np.array([ord(letter) - ord("a") for letter in text])


def swing(channel, size=1.0, pace=0.7, posture=0.0, steps=60):
    """One of four channels swings, about a posture that all share."""
    values = np.full((steps, 4), posture)
    values[:, channel] += size * np.sin(pace * np.arange(steps))
    return values


def apart_by_movement(*stretches):
    series = [SimpleNamespace(features=np.concatenate(stretches))]
    labels = np.repeat(np.arange(len(stretches)), 60)
    transform = SimpleNamespace(channels="body", rate=10, typical_duration=None)
    return movement_distances(series, transform, np.arange(len(labels)), labels)


def test_the_consensus_follows_most_samples_whatever_their_numbers():
    samples = np.array([numbers(text) for text in ("aaabbbccc", "cccaaabbb", "bbbbbbaac")])
    labels = consensus(samples)
    assert hamming_distance(labels, numbers("aaabbbccc")) == 0
    backing = votes(samples, labels, np.arange(len(labels)))
    assert sorted((backing == labels).mean(axis=0).round(2)) == [0.67] * 3 + [1] * 6


def test_the_consensus_keeps_a_rare_behaviour_among_very_many_steps():
    rng = np.random.default_rng(0)
    truth = np.repeat(rng.integers(0, 10, 3000), 50)
    truth[70_005:70_020] = 10
    samples = np.array([rng.permutation(11)[np.roll(truth, shift)] for shift in range(-2, 3)])
    labels = consensus(samples)
    assert hamming_distance(labels, truth) < 0.01
    assert 10 <= (labels == labels[70_012]).sum() <= 20


@pytest.mark.parametrize("unit", [1e-3, 1, 1e3])
def test_a_style_is_near_and_another_action_far_in_any_unit(unit):
    stretches = swing(0), swing(0, size=1.3, pace=0.8, posture=0.1), swing(1)
    apart = apart_by_movement(*(unit * each for each in stretches))
    assert 2 * apart[0, 1] < min(apart[0, 2], apart[1, 2])


def test_variants_join_as_in_scipys_average_linkage():
    apart = pdist(np.random.default_rng(1).normal(size=(9, 3)))
    merges, heights = join_variants(squareform(apart), np.ones(9), [None] * 9)
    expected = linkage(apart, "average")
    np.testing.assert_allclose(heights, expected[:, 2])
    assert (np.sort(merges) == expected[:, :2]).all()


def test_every_given_group_is_whole_before_two_join():
    apart, groups = squareform(pdist([[0], [0.1], [5], [5.1]])), np.array([0, 1, 0, 1])
    tree = Segmentation((), (None,) * 4, *join_variants(apart, np.ones(4), [None] * 4, groups), 2)
    assert tree.grouping().tolist() == [0, 1, 0, 1] and tree.heights.max() < 6


def test_one_name_always_joins_and_two_names_never_do():
    apart, names = squareform(pdist([[0], [0.1], [9], [0.3]])), ("jog", "box", "jog", None)
    tree = Segmentation((), names, *join_variants(apart, np.ones(4), names), 3)
    assert tree.grouping().tolist() == [0, 1, 0, 2]
    assert tree.grouping(1).tolist() == [0, 1, 0, 1]
