"""Generated walks along a straight path, with the moment of every foot strike and foot off."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from scipy.interpolate import PchipInterpolator

from mocap_io.demo.exercises import REST, SIDES, smoothstep
from mocap_io.demo.inverse_kinematics import joint_angles
from mocap_io.demo.routine import DRIFT, Controls, Performer, smooth_noise
from mocap_io.demo.session import NOTE, PERFORMERS, skeleton_take
from mocap_io.errors import InputError
from mocap_io.labels.annotations import Annotations, event_table
from mocap_io.labels.table import label_table
from mocap_io.recording import Recording
from mocap_io.skeleton.cmu import Build
from mocap_io.utils import limits
from mocap_io.utils.arrays import Floats, Ints
from mocap_io.writers.cmu_markers import with_markers

WALKERS = (
    *PERFORMERS,
    Performer("slim", Build(1.02, 1.0, 1.0, 0.88), 1.04, 1.02, {"bend": -1, "elbow": 4}),
    Performer("slow", Build(0.95, 0.97, 0.96, 1.04), 0.9, 0.92, {"bend": 5, "nod": 4}),
    Performer("brisk", Build(1.0, 1.0, 1.02, 1.0), 1.08, 1.06, {"elbow": 12}),
)
SIDE_NAMES = ("Left", "Right")
MIN_SECONDS = 5.0
STANDING_SECONDS = 1.0  # at either end, at least
STEP_SECONDS, STEP_LENGTH, STEP_WIDTH = 0.55, 0.63, 0.15  # metres on the stock skeleton
DOUBLE_SUPPORT = 0.22  # of a step: from one foot's strike until the other leaves the floor
HEEL_TO_BALL = 0.19


class Gait(NamedTuple):
    """Factors on the usual step of the left foot and of the right."""

    seconds: tuple[float, float] = (1, 1)
    length: tuple[float, float] = (1, 1)
    push: tuple[float, float] = (1, 1)  # how far the heel rises and the foot is lifted


GAITS = {"usual": Gait(), "limp": Gait((1.22, 1.02), (0.9, 0.76), (0.15, 0.9))}


class Steps(NamedTuple):
    """For each step: its side (0 is left), when the foot leaves and lands, and how far along."""

    side: Ints
    off: Floats
    strike: Floats
    place: Floats


def walk_session(
    takes: int = 12, seconds: float = 10.0, seed: int = 0, fps: float = 100.0
) -> tuple[list[Recording], Annotations]:
    """Generate marker takes in which someone stands, walks straight ahead and stands again.

    Args:
        takes: how many takes to make. Six performers each walk as usual, and with a stiff left leg.
        seconds: the length of each.
        seed: the same seed gives the same takes.
        fps: their frame rate.

    Returns:
        The takes, and the truth for `Project.import_annotations`: the segments "Standing" and
        "Walking", events such as "Left Foot Strike" and "Right Foot Off", and the attributes
        `performer` and `gait`.
    """
    if takes < 1 or not seconds >= MIN_SECONDS or not 10 <= fps <= 2000 or seed < 0:
        raise InputError(
            f"The walks need at least one take of {MIN_SECONDS:g} s, "
            "10 to 2000 frames a second and a seed from 0 up."
        )
    limits.check("walks", int(min(seconds * fps, 1e18)), limits.FRAMES, "frames")
    times = np.arange(round(seconds * fps)) / fps
    segments: list[Any] = []
    recordings, events, attributes = [], [], {}
    for index in range(takes):
        turn, kind = divmod(index, len(GAITS))
        repeat, who = divmod(turn, len(WALKERS))
        walker, (gait_name, gait) = WALKERS[who], list(GAITS.items())[kind]
        name = f"{walker.name}_{gait_name}" + (f"_{repeat + 1}" if repeat else "")
        rng = np.random.default_rng([seed, index])
        steps = plan_steps(walker, gait, seconds, rng)
        controls = _controls(walker, gait, steps, times, rng)
        angles = joint_angles(controls, walker.build, heading=rng.uniform(-20, 20))
        take = with_markers(skeleton_take(name, walker.build, angles, fps), seed + index)
        recordings.append(replace(take, notes=(NOTE,)))
        attributes[name] = {"performer": walker.name, "gait": gait_name}
        edges = [0, round((steps.off[0] - 0.2) * fps), round((steps.strike[-1] + 0.2) * fps)]
        labels = ("Standing", "Walking", "Standing")
        segments += zip([name] * 3, edges, [*edges[1:], len(times)], labels, strict=True)
        for side, off, strike, _ in zip(*steps, strict=True):
            events.append((name, round(off * fps), f"{SIDE_NAMES[side]} Foot Off"))
            events.append((name, round(strike * fps), f"{SIDE_NAMES[side]} Foot Strike"))
    names, starts, stops, behaviors = map(list, zip(*segments, strict=True))
    marked, frames, kinds = map(list, zip(*events, strict=True))
    return recordings, Annotations(
        label_table(names, starts, stops, fps, behaviors),
        event_table(marked, frames, fps, kinds),
        attributes=attributes,
    )


def plan_steps(walker: Performer, gait: Gait, seconds: float, rng: np.random.Generator) -> Steps:
    """As many steps as fit. The first is a short one, and the last brings the feet together."""
    side = (rng.integers(2) + np.arange(int(2 * seconds / STEP_SECONDS))) % 2
    lasts = STEP_SECONDS / walker.tempo * np.take(gait.seconds, side)
    lasts *= rng.lognormal(0, 0.02, len(side))
    strike = STANDING_SECONDS + rng.uniform(0, 0.3) + np.cumsum(lasts)
    off = strike - (1 - DOUBLE_SUPPORT * rng.lognormal(0, 0.04, len(side))) * lasts
    count = int(np.searchsorted(strike, seconds - STANDING_SECONDS))
    lengths = STEP_LENGTH * walker.vigor * np.take(gait.length, side[:count])
    lengths *= rng.lognormal(0, 0.02, count)
    lengths[[0, -2, -1]] *= [0.7, 0.85, 0]
    return Steps(side[:count], off[:count], strike[:count], np.cumsum(lengths))


def _controls(
    walker: Performer, gait: Gait, steps: Steps, times: Floats, rng: np.random.Generator
) -> Controls:
    controls = {name: np.full((len(times), 2), rest) for name, rest in REST.items()}
    for name in DRIFT.keys() - {"crouch", "back", "shift"}:
        controls[name] += walker.posture.get(name, 0.0)
    for name in ("tilt", "bend", "twist", "nod", "look", "arm_forward", "arm_out", "elbow"):
        controls[name] += 0.5 * DRIFT[name] * smooth_noise(times, 1.1, 2, rng)
    feet = [_foot(steps, side, gait.push[side], times) for side in range(2)]
    controls |= {name: np.column_stack([foot[name] for foot in feet]) for name in feet[0]}
    controls["foot_x"] = np.tile(SIDES * STEP_WIDTH / 2, (len(times), 1))

    begin, end = steps.off[0] - 0.3, steps.strike[-1] + 0.3
    lengths = np.diff(steps.place, prepend=0)
    between = steps.place - 0.51 * lengths
    between[-1] -= 0.02
    controls["back"] -= _through(times, [begin, *steps.strike, end], [0, *between, steps.place[-1]])
    # How far the left foot leads, from -1 to 1, and how much weight it bears, likewise.
    lead = _through(times, [begin, *steps.strike, end], [0, *SIDES[steps.side] * lengths, 0])
    lead /= STEP_LENGTH
    swings = (steps.off + steps.strike) / 2
    borne = _through(times, [begin, *swings, end], [0, *-SIDES[steps.side], 0])
    since_strike = times[:, None] - steps.strike[np.searchsorted(steps.strike, times) - 1, None]
    controls["crouch"] += 0.002 + 0.01 * np.sin(np.pi * np.clip(since_strike / 0.36, 0, 1)) ** 2
    controls["shift"] += 0.02 * borne
    controls["roll"] += 2.5 * borne
    controls["lean"] -= 3 * borne
    controls["turn"] -= 5 * lead
    controls["twist"] += 9 * lead
    controls["arm_forward"] -= 17 * walker.vigor * SIDES * lead
    controls["elbow"] += 6 - 9 * SIDES * lead
    return controls


def _through(times: Floats, knots: list[float], values: list[float]) -> Floats:
    """A column that passes smoothly through the values, and is level before and after them."""
    curve = PchipInterpolator([knots[0] - 1, *knots, knots[-1] + 1], np.pad(values, 1, "edge"))
    return curve(np.clip(times, knots[0], knots[-1]))[:, None]


def _foot(steps: Steps, side: int, push: float, times: Floats) -> Controls:
    """The foot lands on its heel, rolls flat, and leaves from its ball. On the floor it stays."""
    own = steps.side == side
    travel, height = np.zeros_like(times), np.zeros_like(times)
    knots, pitches = [], []
    strides = np.diff(steps.place[own], prepend=0)
    for off, strike, stride in zip(steps.off[own], steps.strike[own], strides, strict=True):
        swing, size = strike - off, stride / (2 * STEP_LENGTH)
        part = np.clip((times - off) / swing, 0, 1)
        travel += stride * (0.9 * smoothstep(part**0.85) + 0.1 * part)
        height += push * 0.085 * np.sin(np.pi * part) * (1 - part) ** 1.5
        height += 0.012 * np.sin(np.pi * part)
        rise = size * (28 + 30 * push)
        knots += [off + swing * at for at in (-0.75, -0.28, 0, 0.14, 0.6, 1, 1.24)]
        pitches += [0, 0.36 * rise, rise, 1.1 * rise, 0.2 * rise, -16 * size, 0]
    pitch = _through(times, knots, pitches)[:, 0]
    toe_up = np.radians(np.maximum(-pitch, 0))
    return {
        "heel": np.maximum(pitch, 0),
        "toe_up": np.degrees(toe_up),
        # Not `lift`, under which the pelvis stays low enough for the foot to come straight down.
        "jump": height + HEEL_TO_BALL * np.sin(toe_up),
        "foot_z": travel - HEEL_TO_BALL * (1 - np.cos(toe_up)),
    }
