"""Run an experiment by name, and write its figures and `results.json`."""

import json
import os
import time
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits

from engine.experiments.base import Progress, Request, Size
from mocap_io.errors import InputError
from mocap_io.utils.safe_write import check_writable

# Each experiment's name, with the packages of the `experiments` extra that it imports.
EXPERIMENTS = {
    "ibp": ("matplotlib",),
    "shared-dynamics": ("matplotlib",),
    "bp-vs-hdp": ("matplotlib",),
    "prediction": ("matplotlib",),
    "mocap": ("matplotlib", "sklearn", "hmmlearn"),
}


def run_experiment(
    name: str,
    out: Path,
    *,
    quick: bool = False,
    seed: int = 0,
    chains: int | None = None,
    iterations: int | None = None,
    threads: int | None = None,
    data: Path | None = None,
    labels: Path | None = None,
    progress: Progress = lambda stage, done, total: None,
) -> tuple[str, list[Path]]:
    """Run the experiment `name`, and write its results to the folder `out`.

    Args:
        quick: run at a small size, and not at the paper's.
        seed: for the generated data and the chains.
        chains, iterations: another size.
        threads: how many chains run at once; this does not change the result.
        data, labels: takes and their label file, for the experiment on motion capture.
        progress: called with a stage's name, the items done and their number.

    Returns:
        The findings in a sentence, and the files written.
    """
    _check(name, data, labels)
    experiment = import_module(f"engine.experiments.{name.replace('-', '_')}")
    usual: Size = experiment.QUICK if quick else experiment.FULL
    size = Size(chains or usual.chains, iterations or usual.iterations)
    check_writable(out)  # now, and not after an hour's work
    out.mkdir(parents=True, exist_ok=True)

    request = Request(size, quick, seed, threads or os.cpu_count() or 1, progress, data, labels)
    start = time.perf_counter()
    with threadpool_limits(1):
        findings, results, figures = experiment.run(request)
    seconds = round(time.perf_counter() - start, 1)

    header = {"experiment": name, "seed": seed, "quick": quick, **size._asdict()}
    written = [out / "results.json", *(out / f"{stem}.png" for stem in figures)]
    text = json.dumps(_plain(header | {"seconds": seconds} | results), indent=1)
    written[0].write_text(text + "\n", encoding="utf-8")
    for path, figure in zip(written[1:], figures.values(), strict=True):
        figure.savefig(path, dpi=110)
    return findings, written


def _check(name: str, data: Path | None, labels: Path | None) -> None:
    if name not in EXPERIMENTS:
        raise InputError(f"{name!r} is not an experiment. Choose from {', '.join(EXPERIMENTS)}.")
    if missing := [package for package in EXPERIMENTS[name] if find_spec(package) is None]:
        raise InputError(
            f"The {name} experiment needs {', '.join(missing)}. "
            'Install the extra: pip install "mocapseg[experiments]"'
        )
    if (data or labels) and name != "mocap":
        raise InputError(f"{name} makes its own data. Leave out --data and --labels.")
    if labels and not data:
        raise InputError(f"{labels}: these labels need their takes. Add --data DIR.")


def _plain(value: Any) -> Any:
    """The value in JSON's types, with six significant digits."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if isinstance(value, float):
        return float(f"{value:.6g}") if np.isfinite(value) else None
    return value
