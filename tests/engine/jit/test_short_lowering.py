"""Ranges, `int`, `min` and `max` give in compiled code what they give in Python."""

import math
from itertools import product

import numba
import numpy as np
import pytest

from engine.jit import decorators
from engine.jit.decorators import inner


@inner
def loops(start, stop, step):
    digest = 0
    for outer in range(start, stop, step):
        for each in range(outer, stop):
            if each == 2:
                continue
            if each == 5:
                break
            digest = (31 * digest + each) % 1_000_003
        for each in range(outer):
            digest += each
        outer += 100  # the next value does not depend on this one
        digest += outer
    return digest


@inner
def builtins(first, second, third):
    whole = int(first > second) + 10 * max(int(third), -1, 1 - int(third)) + min(int(third), 2)
    return min(first, second), max(first, second, third), max(third, 1), float(whole)


@pytest.fixture(scope="module")
def compiled():
    def both(start, stop, step, first, second, third):
        return loops(start, stop, step), builtins(first, second, third)

    return numba.njit(**decorators._backend.KERNEL_OPTIONS)(both)


def test_ranges_rise_fall_and_are_empty(compiled):
    for bounds in product([-3, 0, 4, 7], [-4, 0, 4, 8], [-3, -1, 1, 2]):
        assert compiled(*bounds, 0.0, 0.0, 0.0)[0] == loops(*bounds), bounds


def test_builtins_keep_pythons_order_among_nans(compiled):
    values = [-math.inf, -1.5, 2.0, math.nan]
    for numbers in product(values, values, [-2.7, 0.4, 3.9]):
        np.testing.assert_equal(compiled(0, 0, 1, *numbers)[1], builtins(*numbers))
