"""A behaviour's colour does not depend on which others there are."""

from engine.project.state.palette import assign_colors


def test_behaviours_past_the_palette_keep_their_colours_as_others_go():
    before, after = assign_colors({}, range(1, 41), 1), assign_colors({}, [3, 27, 40], 1)
    assert after.items() <= before.items() and len(set(before.values())) == 40
