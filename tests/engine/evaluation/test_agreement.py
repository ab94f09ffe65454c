"""Agreement between raters, against scikit-learn, statsmodels and counts by hand."""

from itertools import permutations

import numpy as np
import pandas as pd
import pytest
from sklearn.metrics import cohen_kappa_score
from statsmodels.stats.inter_rater import aggregate_raters, fleiss_kappa

from engine.evaluation.events import matched_offsets
from mocap_io import InputError, load
from mocap_io.labels import Annotations, event_table, frame_labels, label_table
from mocapseg import agreement
from tests.engine.project.samples import take

TAKES = [take("one"), take("two")]


def table(*rows, name="one"):
    starts, stops, labels = zip(*rows, strict=True)
    return label_table([name] * len(rows), starts, stops, 20, list(labels))


@pytest.mark.parametrize("blank", ["Other", "nothing"])
def test_real_raters_in_every_order_match_the_libraries(data, blank):
    folder = data / "sets" / "mouse_rearing"
    takes = load(folder / "takes", fps=25)
    tables = [pd.read_csv(folder / f"labels_rater{n}.csv") for n in (1, 2, 3)]
    tables = [each[each["label"] != blank] for each in tables]
    frames = [
        np.concatenate([frame_labels(each, t.name, t.frames) for t in takes]).astype(str)
        for each in tables
    ]
    for pair in permutations(range(3), 2):
        expected = cohen_kappa_score(*(frames[at] for at in pair))
        assert agreement([tables[at] for at in pair], takes).kappa == pytest.approx(expected, 1e-12)
    expected = fleiss_kappa(aggregate_raters(np.transpose(frames))[0])
    rearing = fleiss_kappa(aggregate_raters(np.transpose(frames) == "Supported rear")[0])
    tolerant = set()
    for order in permutations(tables):
        found = agreement(order, takes)
        assert found.kappa == pytest.approx(expected, 1e-12)
        assert found.behaviors.set_index("label")["kappa"]["Supported rear"] == pytest.approx(
            rearing
        )
        tolerant.add(round(agreement(order, takes, tolerance=0.2).kappa, 12))
    assert len(tolerant) == 1 and expected < tolerant.pop() < 1
    if blank == "Other":
        assert agreement(tables[:2], takes).kappa == pytest.approx(0.81, abs=0.005)


def test_a_tolerance_forgives_near_boundaries_and_no_missed_bout():
    first, second = table((10, 40, "a"), (80, 84, "b")), table((12, 36, "a"))
    exact, tolerant = (agreement([first, second], TAKES, tolerance=s) for s in (0, 0.2))
    assert list(exact.disagreements["start_frame"]) == [11, 37, 81]
    assert tolerant.disagreements[["start_frame", "end_frame", "labels"]].to_numpy().tolist() == [
        [81, 84, ("b", "")]
    ]
    assert tolerant.exact_kappa == exact.kappa < tolerant.kappa
    assert tolerant.share == pytest.approx(116 / 120)


def test_a_take_that_one_rater_skipped_is_blank_or_left_out_and_is_named():
    first = pd.concat([table((0, 60, "a")), table((0, 60, "a"), name="two")])
    raters = {"A": first, "B": table((0, 60, "a"))}
    found = agreement(raters, TAKES)
    assert list(found.takes["share"]) == [1, 0.5] and "B has no label in two" in found.notes[0]
    assert agreement(raters, TAKES, shared_only=True).kappa == 1


def test_the_majority_is_more_than_half():
    raters = [table((0, 10, "a"), (10, 20, label)) for label in "abc"] + [table((0, 10, "b"))]
    assert list(agreement(raters, TAKES).disagreements["label"]) == ["a", ""]


def test_events_are_paired_one_to_one():
    first = Annotations(events=event_table("one", [10, 50, 90], 20, "step"))
    second = event_table("one", [12, 13, 70], 20, "step")
    for raters in ([first, second], [second, first]):
        (row,) = agreement(raters, TAKES).events.itertuples()
        assert (row.count, row.f1, row.distance_s) == pytest.approx((3, 1 / 3, 0.1))
    # Taking the nearest pair first would leave two events alone.
    assert list(matched_offsets(np.array([0, 3.0]), np.array([2, 5.0]), 2)) == [2, 2]


@pytest.mark.parametrize(
    ("second", "message"),
    [
        (None, "two or more"),
        (table((0, 9, "a"), name="three"), "rater 2: it labels none"),
        (table((0, 9, "a"), (5, 20, "b")), "rater 2: b at frames 6 to 20 of one overlaps"),
        (pd.DataFrame({"label": ["a"]}), "rater 2: a table needs"),
        (table((0, 9, "a"), (9, 20, "b")).assign(tier=["x", "y"]), "name the tier"),
    ],
)
def test_labels_that_cannot_be_compared_are_refused(second, message):
    with pytest.raises(InputError, match=message):
        agreement([table((0, 9, "a"))] + [second] * (second is not None), TAKES)
