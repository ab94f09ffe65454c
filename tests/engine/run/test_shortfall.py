"""Asking for more behaviours than a run can tell apart."""

import pytest

import mocapseg


def test_too_few_behaviours_are_reported():
    takes, _ = mocapseg.demo_session(takes=2, seconds=6, fps=20)
    with pytest.warns(UserWarning, match="100 behaviours were asked for"):
        fit = mocapseg.segment(takes, recipe="paper", chains=1, iterations=5, behaviors=100)
    assert f"only {fit.segments['label'].nunique()} apart" in fit.notes[-1]
