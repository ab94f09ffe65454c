"""A tier's spot check: its random moments, and a person's answers to them."""

import numpy as np
import pandas as pd

from engine.evaluation.spot_check import SpotCheck, random_moments
from engine.frames import GAP
from engine.project.editing.transaction import clean_name, means_no_label
from engine.project.state.history import Answer, Change
from engine.project.state.project_state import ProjectState
from engine.project.state.resolved_labels import Labeling
from mocap_io.errors import InputError

MAX_DRAWS = 200_000


def spot_check(state: ProjectState, tier: int, count: int) -> SpotCheck:
    """Judge a tier's guesses by the answers so far, and list the next `count` moments.

    Moments that a person has set, and gaps, are passed over. Answers count only up to the first
    moment that has none, as choosing which to answer would not be random.
    """
    now, timeline = state.labeling(tier), state.timeline
    layers = now.layers
    is_guess = (layers.chosen == 0) & (layers.guessed != GAP)
    if not any(map(now.name, np.unique(layers.guessed[is_guess & (layers.guessed > 0)]).tolist())):
        raise InputError("No name is the program's guess yet; name some behaviours first.")
    answers = {(a.take, a.frame): a for a in state.shared.answers.values() if a.tier == tier}
    share = np.diff(layers.edges) @ is_guess / timeline.frames
    draws = min(int((2 * (len(answers) + count) + 50) / share), MAX_DRAWS)
    keys, frames = random_moments(dict(state.takes), draws, now.inputs.fit.settings.seed)
    takes = np.searchsorted(timeline.take_ids, keys)
    pieces = np.searchsorted(layers.edges, timeline.offsets[takes] + frames, side="right") - 1
    keys, frames, takes, pieces = (each[is_guess[pieces]] for each in (keys, frames, takes, pieces))
    given = [answers.get(moment) for moment in zip(keys.tolist(), frames.tolist(), strict=True)]
    waiting = [at for at, answer in enumerate(given) if answer is None]
    counted = given[: waiting[0] if waiting else None]
    verdicts = [
        _is_right(now, answer, int(layers.guessed[piece]))
        for answer, piece in zip(counted, pieces, strict=False)
        if answer and answer.label is not None
    ]
    takes, frames = takes[waiting], frames[waiting]
    questions = {"recording": timeline.names[takes], "frame": frames + 1}
    table = pd.DataFrame(questions | {"time_s": frames / timeline.fps[takes]}).drop_duplicates()
    unclear = len(counted) - len(verdicts)
    return SpotCheck(len(verdicts), sum(verdicts), unclear, table[:count].reset_index(drop=True))


def answer(state: ProjectState, tier: int, take: str, frame: int, label: str | None) -> Change:
    """Record what a person sees at a frame, in place of any earlier answer there."""
    state.timeline.frame_range(take, frame, frame)
    if label is not None:
        label = "" if means_no_label(label) else clean_name(label)
    ids = {each.label: key for key, each in state.labeling(tier).behaviors.items()}
    if label and label not in ids:
        raise InputError(f"There is no behaviour {label!r}; use its name, or add it first.")
    given = Answer(
        tier, state.timeline.take(take).id, int(frame) - 1, label, ids.get(label or "", 0)
    )
    key = ":".join(map(str, given[:3]))
    return Change(f"Answer the spot check at frame {frame} of {take}", answers={key: given})


def _is_right(now: Labeling, answer: Answer, guess: int) -> bool:
    """An answer follows its behaviour through a new name or a merge."""
    if guess <= 0 or not now.name(guess):
        return answer.label == ""
    kept = now.kept(guess)
    return guess == answer.behavior or (
        answer.behavior not in now.behaviors and answer.label in (kept.name, *kept.former_names)
    )
