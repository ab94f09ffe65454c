"""`mocapseg reproduce`: the experiments of the 2011 paper."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from app.commands.console import print_written, progress_bar, tell
from app.commands.options import Out, Threads


def reproduce(
    experiment: Annotated[
        str, Argument(help="ibp, shared-dynamics, bp-vs-hdp, prediction or mocap.")
    ],
    out: Out,
    data: Annotated[
        Path | None,
        Option(metavar="DIR", help="The takes for mocap.", show_default="the generated demo"),
    ] = None,
    labels: Annotated[Path | None, Option(metavar="CSV", help="Their true labels.")] = None,
    quick: Annotated[bool, Option("--quick", help="A small size that takes seconds.")] = False,
    seed: Annotated[int, Option(min=0, metavar="N", help="Seeds the data and the chains.")] = 0,
    chains: Annotated[
        int | None, Option(min=1, metavar="N", help="How many trials.", show_default="the paper's")
    ] = None,
    iterations: Annotated[
        int | None, Option(min=10, metavar="N", help="Of each trial.", show_default="the paper's")
    ] = None,
    threads: Threads = None,
) -> None:
    """Rerun an experiment of the 2011 paper, and write its figures and results.json."""
    from engine.experiments.reproduce import run_experiment

    with progress_bar() as show:
        findings, written = run_experiment(
            experiment,
            out,
            quick=quick,
            seed=seed,
            chains=chains,
            iterations=iterations,
            threads=threads,
            data=data,
            labels=labels,
            progress=show,
        )
    tell(findings)
    if experiment == "mocap" and data is None:
        tell(
            "For the paper's takes, run `mocapseg download cmu-exercise`; add --data and --labels."
        )
    print_written(written)
