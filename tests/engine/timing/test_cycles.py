from engine.timing.cycles import cycles_of, repetition_table
from mocap_io.labels import event_table


def test_a_cycle_ends_before_the_next_event_and_a_pause_is_none():
    frames = [10, 110, 210, 600, 700, 50, 5]
    events = event_table(["a"] * 6 + ["b"], frames, 100, ["strike"] * 5 + ["off", "strike"])
    cycles = cycles_of(events.assign(found=events["frame"] == 211), "strike")
    assert cycles[["start_frame", "end_frame", "number", "count", "found"]].values.tolist() == [
        [11, 110, 1, 2, False],
        [111, 210, 2, 2, True],
        [601, 700, 1, 1, False],
    ]
    assert (cycles["end_s"] - cycles["start_s"]).round(9).tolist() == [1, 1, 1]


def test_no_events_give_an_empty_table_with_the_same_columns():
    for events in (event_table(), event_table("a", [3], 100, "strike")):
        assert cycles_of(events, "strike").dtypes.equals(repetition_table().dtypes)
