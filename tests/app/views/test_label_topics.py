"""What the bars and cards are sent, and propagation as the page asks for it."""

import numpy as np
import pytest

from app.session import annotating, editing, propagation
from app.session.permissions import Visitor
from app.session.session import Session
from app.views import labels
from engine import Project
from engine.discovery.segmentation import Segmentation, TakeLabels
from mocap_io.demo import demo_session
from mocap_io.errors import InputError

TAKES, TRUTH = demo_session()


@pytest.fixture
def session(tmp_path):
    session = Session(Visitor(projects_folder=tmp_path), lambda message: None)
    session.switch_to(Project(TAKES))
    yield session
    session.close()


def middle_of(label, occurrence=0):
    row = TRUTH[TRUTH["label"] == label].iloc[occurrence]
    middle = int(row.start_frame + row.end_frame) // 2
    return {"take": row.recording, "start": middle - 80, "stop": middle + 80}


def propagate(session, keep=None):
    assert propagation.plan_propagation(session, session.labels.tier_name)
    return propagation.apply_propagation(session, keep, join=True)


def test_details_cover_only_the_takes_on_screen_and_mark_what_was_set(session):
    editing.relabel(session, TAKES[1].name, 0, 100, "a")
    editing.relabel(session, TAKES[1].name, 100, 150, "b")
    editing.ignore(session, TAKES[1].name, 2000, 2400)
    labels.show_takes(session, [1, 2, 99])
    details = labels.details(session)
    assert list(details) == [1, 2]
    starts, doubts = details[1]["doubt"]
    assert starts == [0, 150, 2000]
    assert [doubt == labels.CHECKED for doubt in doubts] == [True, False, True]


def test_agreement_on_the_bars_follows_the_grouping(session):
    # Two chains agree on the first half, and put the second in different variants.
    variants, votes = np.repeat([0, 1], 20), np.repeat([[0, 1], [0, 2]], 20, axis=1)
    edges, agreement = np.arange(41) * 60, np.repeat([1, 0.5], 20)
    takes = tuple(TakeLabels(t.name, t.fps, edges, variants, agreement, votes) for t in TAKES)
    merges, heights = np.array([[1, 2], [0, 3]]), np.array([1.0, 2.0])
    session.labels.adopt(Segmentation(takes, (None,) * 3, merges, heights, 3))
    assert labels.details(session)[0]["doubt"] == [[0, 1200], [0, 5]]
    session.labels.regroup(2)
    assert labels.details(session)[0]["doubt"] == [[0], [0]]


def test_a_behavior_with_only_brief_segments_has_clips(session):
    editing.relabel(session, TAKES[0].name, 0, 30, "brief")
    editing.relabel(session, TAKES[0].name, 100, 160, "brief")
    assert [clip[1:3] for clip in labels.clips(session)[1]] == [(100, 160), (0, 30)]


def test_propagation_leaves_the_segment_being_edited(session):
    editing.relabel(session, **middle_of("Jogging"), behavior="Jogging")
    propagate(session)
    elsewhere = middle_of("Squats", 1)
    held = session.labels.segment_at(elsewhere["take"], elsewhere["start"])
    keep = {"take": held.recording, "start": held.start_frame - 1, "stop": held.end_frame}
    editing.relabel(session, **middle_of("Squats"), behavior="Squats")

    assert propagate(session, keep)["changed"]
    assert session.labels.segment_at(held.recording, elsewhere["start"])[:6] == held[:6]
    propagate(session)
    assert session.labels.segment_at(held.recording, elsewhere["start"]).label == "Squats"


def test_a_plan_that_an_edit_has_outdated_is_dropped(session):
    editing.relabel(session, **middle_of("Jogging"), behavior="Jogging")
    propagation.plan_propagation(session, session.labels.tier_name)
    editing.relabel(session, **middle_of("Squats"), behavior="Squats")
    assert propagation.apply_propagation(session, None, join=True) is None
    assert not session.labels.segments["propagated"].any()


def test_tiers_of_chosen_channels_and_filled_by_hand(session):
    for channels in ("", "no such channel"):
        with pytest.raises(InputError):
            annotating.add_tier(session, "odd", channels)
    annotating.add_tier(session, "thigh", "lfemur.rx")
    annotating.add_tier(session, "notes", None)
    annotating.add_tier(session, "arms", "arms")
    found = [(tier["parts"], tier["manual"]) for tier in labels.tiers(session)]
    assert found == [(None, False), (None, False), (None, True), (["arms"], False)]
    assert labels.tier(session) == 3
    assert len(labels.other_tracks(session)) == 3 * len(labels.tracks(session))
