"""`mocapseg clips`."""

import pytest

from app.cli import main
from engine.project import Project
from tests.engine.project.samples import take


def test_clips_are_cut_from_the_chosen_tier(tmp_path):
    project = Project([take("one")])
    project.relabel("one", 1, 50, "Walk")
    project.add_tier("arms", manual=True).relabel("one", 11, 20, "Wave")
    saved = str(project.save_copy(tmp_path / "study.mocapseg"))
    for arguments in (["Walk"], ["1", "--tier", "arms"], ["Walk", "--format", "GIF"]):
        with pytest.raises(SystemExit) as stopped:
            main(["clips", saved, *arguments, "--out", str(tmp_path / "out")])
        assert stopped.value.code == 0
    written = {path.name for path in (tmp_path / "out").iterdir()}
    assert written == {"Walk_one_1-50.c3d", "Wave_one_11-20.c3d", "Walk.gif", "record-clips.json"}
