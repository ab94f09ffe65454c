"""The generated mice as a lab would keep them: DeepLabCut files, a BORIS project and groups."""

import json
import re

import numpy as np
import pandas as pd
from playwright.sync_api import expect

from mocap_io.demo import animal_session
from tests.browser import controls as ui

SCORER = "DLC_resnet50_objectsJan1shuffle1_100000"


def write_study(folder, coded=2, **size):
    """Exploring is marked in the first `coded` takes. Returns the files and the true segments."""
    takes, truth = animal_session(**size)
    folder.mkdir(exist_ok=True)
    for take in takes:
        is_seen = ~np.isnan(take.points[..., :1])
        values = np.dstack([np.nan_to_num(take.points[..., :2] * (1, -1), nan=9), 0.99 * is_seen])
        levels = [[SCORER], take.point_names, ["x", "y", "likelihood"]]
        columns = pd.MultiIndex.from_product(levels, names=["scorer", "bodyparts", "coords"])
        poses = pd.DataFrame(values.reshape(take.frames, -1), columns=columns)
        poses.to_csv(folder / f"{take.name}{SCORER}.csv", float_format="%.2f")
    filtered = poses.rolling(5, center=True, min_periods=1).median()
    filtered.to_csv(folder / f"{take.name}{SCORER}_filtered.csv", float_format="%.2f")
    groups = pd.DataFrame.from_dict(truth.attributes, "index")
    groups.to_csv(folder / "groups.csv", index_label="recording")
    bouts = truth.segments.query("label == 'Explore'")
    observations = {
        take.name: {"events": [[time, "", "Explore", "", ""] for time in _times(bouts, take.name)]}
        for take in takes[:coded]
    }
    ethogram = {"0": {"type": "State event", "code": "Explore", "key": "e"}}
    project = {"behaviors_conf": ethogram, "observations": observations}
    (folder / "coding.boris").write_text(json.dumps(project))
    return sorted(folder.iterdir()), truth.segments


def _times(bouts, take):
    return bouts.loc[bouts["recording"] == take, ["start_s", "end_s"]].to_numpy().ravel().tolist()


def follow_the_guide(page, files, look=lambda step: None):
    """Do what docs/guides/animals.md says. `look` is called at each step that it pictures."""
    ui.drop(page, *files)
    page.get_by_label("Frames a second").fill("25")
    ui.button(page, "Continue").click()
    form = page.get_by_role("dialog", name="Import labels")
    expect(form.get_by_text("in 2 takes")).to_be_visible()
    form.get_by_role("radio", name="Labels to pin").check()
    form.get_by_role("radio", name="None of these behaviours").check()
    ui.button(form, "Import").click()
    expect(form).to_be_hidden()
    page.get_by_role("button", name="Spread the labels").click()
    expect(page.get_by_role("button", name="Spread the labels")).to_be_hidden()
    expect(page.get_by_text(re.compile(r"changed .* in \d+ takes"))).to_be_visible()
    look("labels")
    ui.open_view(page, "Explore")
    page.get_by_role("navigation", name="Charts").get_by_role("button", name="Groups").click()
    page.get_by_role("combobox", name="Measure").select_option(label="Time (s)")
    expect(page.get_by_role("columnheader", name="Means", exact=True)).to_be_visible()
    expect(page.get_by_role("gridcell", name="Explore").first).to_be_visible()
    look("groups")
