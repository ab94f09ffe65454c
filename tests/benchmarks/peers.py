"""One EM iteration of other libraries' models on our series, in float64 and on one thread."""

import os
import time

import numpy as np

STATES = 12


def dynamax_iteration(series, iterations=40):
    """A function that times dynamax's AR-HMM, compiled beforehand, in seconds an iteration.

    dynamax wants takes of one length, so they are joined end to end, which adds no padding.
    """
    os.environ["XLA_FLAGS"] = "--xla_cpu_multi_thread_eigen=false intra_op_parallelism_threads=1"
    import jax

    jax.config.update("jax_enable_x64", True)
    from dynamax.hidden_markov_model import LinearAutoregressiveHMM

    emissions = jax.numpy.asarray(np.concatenate(series))
    model = LinearAutoregressiveHMM(STATES, emissions.shape[1], num_lags=1)
    start, properties = model.initialize(jax.random.PRNGKey(0), "kmeans", emissions=emissions)
    batch, inputs = emissions[None], model.compute_inputs(emissions)[None]
    memory = model.initialize_m_step_state(start, properties)

    @jax.jit
    def step(parameters):
        expected, _ = jax.vmap(lambda y, x: model.e_step(parameters, y, x))(batch, inputs)
        return model.m_step(parameters, properties, expected, memory)[0]

    start = jax.block_until_ready(step(step(start)))

    def seconds():
        began = time.perf_counter()
        for _ in range(iterations):
            jax.block_until_ready(step(start))
        return (time.perf_counter() - began) / iterations

    return seconds


def hmmlearn_iteration(series, iterations=10):
    """The same for hmmlearn's Gaussian HMM on first differences."""
    from hmmlearn.hmm import GaussianHMM

    differences = [np.diff(values, axis=0) for values in series]
    values, lengths = np.concatenate(differences), [len(take) for take in differences]
    model = GaussianHMM(STATES, "full", n_iter=iterations, tol=-np.inf, random_state=0)
    model.set_params(implementation="scaling").fit(values, lengths).set_params(init_params="")

    def seconds():
        began = time.perf_counter()
        model.fit(values, lengths)
        return (time.perf_counter() - began) / iterations

    return seconds
