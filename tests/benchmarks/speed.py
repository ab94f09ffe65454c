"""The samplers' speed as a user meets it, beside other libraries' EM, in one run.

python -m tests.benchmarks.speed [iteration] [threads] [start] [command]

Ours is always the `sampling_seconds` of a whole fit from its first iteration, or a command's wall
time. Without arguments, all parts run, in about three minutes on two idle cores.
"""

import compileall
import os
import statistics
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

import psutil
from threadpoolctl import threadpool_limits

import engine
from engine.run.precompile import load_kernels
from engine.run.prepare import prepare_recordings
from tests.benchmarks.peers import dynamax_iteration, hmmlearn_iteration
from tests.labeled_data import public
from tests.support import DATA, ROOT

SEEDS, STARTS, ITERATIONS = 5, 5, 1000


@contextmanager
def one_core():
    """Threads started meanwhile, such as JAX's, stay on that core."""
    process = psutil.Process()
    cores = process.cpu_affinity() if hasattr(process, "cpu_affinity") else None
    if cores:
        process.cpu_affinity(cores[:1])
    with threadpool_limits(1):
        yield
    if cores:
        process.cpu_affinity(cores)


def spread(values, digits=1):
    low, middle, high = (f"{f(values):.{digits}f}" for f in (min, statistics.median, max))
    return f"{middle} ({low} to {high})"


def iteration():
    """One chain of 1,000 on one core, with dynamax timed just before and after each fit."""
    takes = public("exercise").takes
    series = [take.values for take in prepare_recordings(takes, engine.Settings("paper")).series]

    def ours(recipe):
        options = {"chains": 1, "iterations": ITERATIONS, "threads": 1}
        return lambda seed: (
            engine.segment(takes, recipe, seed=seed, **options).sampling_seconds / ITERATIONS
        )

    with one_core():
        dynamax, hmmlearn = dynamax_iteration(series), hmmlearn_iteration(series)
        timers = {"hmmlearn": lambda _: hmmlearn()} | {r: ours(r) for r in ("paper", "split-merge")}
        times, ratios = {name: [] for name in timers}, {name: [] for name in timers}
        references = [dynamax()]
        for seed in range(SEEDS):
            for name, timer in timers.items():
                times[name].append(timer(seed))
                references.append(dynamax())
                ratios[name].append(statistics.mean(references[-2:]) / times[name][-1])
    reference = statistics.median(references)
    print(f"dynamax      {1000 * reference:5.2f} ms an iteration")
    for name in timers:
        milliseconds = 1000 * statistics.median(times[name])
        print(f"{name:12} {milliseconds:5.2f} ms, {spread(ratios[name], 2)} times as fast")
    for recipe, seeds in (("refined", 3), ("paper", 1), ("split-merge", 1)):
        seconds = [engine.segment(takes, recipe, seed=n).sampling_seconds for n in range(seeds)]
        middle = statistics.median(seconds)
        print(f"{recipe:12} defaults: {middle:.2f} s, {middle / reference:.0f} dynamax iterations")


def threads():
    recordings = public("exercise").takes
    for recipe in ("paper", "split-merge", "refined"):
        ratios, identical = [], True
        for seed in range(3):
            one, two = (
                engine.segment(recordings, recipe, chains=4, iterations=200, seed=seed, threads=n)
                for n in (1, 2)
            )
            ratios.append(one.sampling_seconds / two.sampling_seconds)
            identical &= one.segments.equals(two.segments)
        print(
            f"{recipe:12} four chains on two threads: {spread(ratios)} times as fast as on one;"
            f" identical output: {identical}"
        )


def start():
    """`mocapseg segment demo` with an empty cache, and then again."""

    def seconds(folder):
        command = [sys.executable, "-m", "mocapseg", "segment", "demo", "--force", "--out", folder]
        environment = os.environ | {"NUMBA_CACHE_DIR": str(Path(folder, "cache"))}
        began = time.perf_counter()
        subprocess.run(command, cwd=ROOT, env=environment, check=True, capture_output=True)
        return time.perf_counter() - began

    pairs = []
    for _ in range(STARTS):
        with tempfile.TemporaryDirectory() as folder:
            pairs.append((seconds(folder), seconds(folder)))
    first, later = zip(*pairs, strict=True)
    ratios = [cold / warm for cold, warm in pairs]
    print(f"segment demo: first {spread(first)} s, later {spread(later)} s, ratio {spread(ratios)}")


def command():
    """`mocapseg segment` on the six takes, against importing the libraries that it needs."""

    def seconds(*arguments):
        before = time.perf_counter(), sum(os.times()[2:4])
        subprocess.run([sys.executable, *arguments], cwd=ROOT, check=True, capture_output=True)
        return time.perf_counter() - before[0], sum(os.times()[2:4]) - before[1]

    for package in ("app", "engine", "mocap_io", "mocapseg"):
        compileall.compile_dir(ROOT / package, quiet=1)  # as installing does
    ratios = []
    with tempfile.TemporaryDirectory() as folder:
        for _ in range(STARTS):
            least = seconds("-c", "import numpy, pandas, scipy.ndimage, scipy.linalg")
            ours = seconds(
                "-m", "mocapseg", "segment", DATA / "exercise", "--force", "--out", folder
            )
            ratios.append([own / other for own, other in zip(ours, least, strict=True)])
    wall, processor = zip(*ratios, strict=True)
    print(f"segment, six takes: {spread(wall)} times the imports; in CPU time, {spread(processor)}")


def main():
    parts = {part.__name__: part for part in (iteration, threads, start, command)}
    load_kernels()
    for name in sys.argv[1:] or parts:
        parts[name]()


if __name__ == "__main__":
    main()
