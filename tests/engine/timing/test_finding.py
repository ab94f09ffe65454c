from dataclasses import replace

import numpy as np
import pandas as pd

from engine.timing.constants import DEFAULTS
from engine.timing.learning import learn_finder
from engine.timing.repetitions import repetitions_in
from engine.timing.signals import signals_of
from mocap_io.demo import demo_session, walk_session
from tests.benchmarks import timing as benchmark
from tests.engine.timing.samples import PERIOD, nearest, pulses

TAP = pd.DataFrame({"recording": ["a"], "frame": [111], "label": ["Tap"]})


def frames(finder, take):
    return [event.frame for event in finder.find(take)]


def test_one_example_of_each_times_another_gait_and_finds_no_step_in_squats():
    takes, truth = walk_session(takes=2, seconds=8, fps=60)
    finder = learn_finder(takes, truth.events.groupby("label").nth(2))
    found = pd.DataFrame(finder.find(takes[1]))
    for label, true in truth.of_take(takes[1].name).events.groupby("label"):
        own = found["frame"][found["label"] == label]
        assert nearest(own, true["frame"][1:-1]).max() <= 3
        # Setting off can look like a step, but never like a sure one.
        false = found.loc[own.index][nearest(true["frame"], own) > 6]
        assert len(false) <= 1 and (false["confidence"] < DEFAULTS.doubtful).all()
    [exercises], bouts = demo_session(takes=1, fps=30)
    still = bouts[bouts["label"].isin(["Squats", "Arm circles", "Side bends", "Toe touches"])]
    assert len(still)
    for frame in frames(finder, exercises):
        assert not ((still["start_frame"] + 30 < frame) & (frame < still["end_frame"] - 30)).any()


def test_events_need_no_rhythm():
    at = [40, 110, 150, 290, 335, 560]
    finder = learn_finder([pulses("a", at=at)], TAP)
    assert frames(finder, pulses("b", 1, at[::2])) == [41, 151, 336]


def test_takes_that_are_short_gapped_or_of_other_sensors_are_no_error():
    take = pulses("a")
    short, gapped = pulses("b", frames=1), pulses("c")
    gapped.columns[130:290] = np.nan
    empty = replace(take, name="d", columns=take.columns * np.nan)
    other = replace(take, name="e", column_names=("x1", "x2", "x3"))
    finder = learn_finder([take, short, gapped, empty, other], TAP)
    assert frames(finder, short) == frames(finder, empty) == frames(finder, other) == []
    assert frames(finder, gapped) == [61, 111, *range(311, 512, PERIOD)]
    for each in (short, empty):
        assert repetitions_in(signals_of(each), 0, each.frames).tolist() == [[0, each.frames]]
        assert frames(learn_finder([each], TAP.assign(recording=each.name, frame=1)), take) == []


def test_a_stray_example_in_a_rest_does_not_fill_the_rests():
    take = pulses("a", frames=900)
    examples = pd.DataFrame({"recording": "a", "frame": [111, 211, 800], "label": "Tap"})
    assert max(frames(learn_finder([take], examples), take)) == 511


def test_repetitions_are_counted_across_uneven_pauses():
    at = [40, 90, 200, 250, 310, 500]
    rows = repetitions_in(signals_of(pulses("a", at=at)), 0, 600)
    assert len(rows) == 6 and ((rows[:, 0] < at) & (at < rows[:, 1])).all()


def test_real_walks_are_timed_from_one_example(data):
    takes, true = benchmark.walks("gait_labs")
    given = benchmark.drawn(true, 1, 0)
    found = benchmark.propagated(takes, given)
    share, error, false = benchmark.event_scores(found, true, given, takes)
    assert share > 0.97 and error < 20 and false < 0.03
