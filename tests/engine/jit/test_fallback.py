"""With a numba whose internals are unknown or changed, the sampler still runs, and is the same."""

import os
import subprocess
import sys

import pytest

from engine.jit.decorators import FALLBACK_VARIABLE
from tests.support import ROOT

OTHER_NUMBA = "import numba; numba.version_info = numba.version_info._replace(short={})"
MOVED_INTERNALS = "import numba.core.codegen as codegen; del codegen.JITCodeLibrary"
TILES = """
import numba, numpy as np
from engine.jit import decorators, simd

def every_operation(values):
    first, second = simd.load(values, 1), simd.load(values, 13)
    mixed = simd.multiply_add(simd.splat(2.0), simd.maximum(first, second), first)
    simd.store(values, 5, simd.subtract(simd.multiply(mixed, second), first))
    return simd.largest(mixed) + simd.total(first)

compiled, plain = (np.random.default_rng(0).normal(size=(3, 9)) for _ in range(2))
assert decorators.USES_FALLBACK
assert np.isclose(numba.njit(every_operation)(compiled), every_operation(plain))
assert np.allclose(compiled, plain)
"""
SAMPLES = """
from engine.inference.chain import Chain
from engine.jit.decorators import USES_FALLBACK
from tests.engine.inference.proofs.trials import SCHEDULES, larger_problem, sampled_posterior

print(USES_FALLBACK)
for schedule in SCHEDULES.values():
    chain = Chain(sampled_posterior(larger_problem(), schedule, blocks=4), 0)
    print(chain.advance(40)[-1].round(5), chain.position.labels, chain.acceptance_counts)
"""


def output(program, **environment):
    command, environment = [sys.executable, "-c", program], os.environ | environment
    done = subprocess.run(command, cwd=ROOT, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout.splitlines()


@pytest.mark.parametrize("version", [(0, 61), (9, 0)])
def test_an_untested_numba_compiles_tiles_without_its_internals(version):
    output(OTHER_NUMBA.format(version) + TILES)


def test_internals_that_have_moved_are_done_without():
    program = "from engine.jit.decorators import USES_FALLBACK; print(USES_FALLBACK)"
    assert output(f"{MOVED_INTERNALS}; {program}") == ["True"]


@pytest.mark.slow
def test_the_fallback_draws_the_same_samples(tmp_path):
    plain = output(SAMPLES, **{FALLBACK_VARIABLE: "1", "NUMBA_CACHE_DIR": str(tmp_path)})
    assert plain == ["True", *output(SAMPLES)[1:]]
