"""The form beside the replay for saying which marker is which body landmark."""

from functools import partial
from typing import NamedTuple

import panel as pn
from param.parameterized import Event

from app.panels.base import EmbeddedPanel
from app.panels.widgets import WIDE, chosen_take, paragraphs, text_pane
from app.session.session import Session
from app.views.topics import on_takes
from mocap_io.errors import InputError
from mocap_io.landmarks.name_matching import CENTRAL, SIDES
from mocap_io.lazy_recording import with_fields
from mocap_io.recording import Recording
from mocap_io.standardize.landmark_mapping import (
    MAIN,
    REQUIRED,
    joints_lacking,
    landmark_mapping,
    mapped_landmarks,
    missing_landmarks,
)

Points = tuple[str, ...]

_SKIN = ("asis", "outer_knee", "outer_ankle", "acromion", "outer_elbow", "outer_wrist")
GROUPS = {
    "Joints": MAIN,
    "Skin markers": tuple(f"{side}_{part}" for part in _SKIN for side in SIDES),
    "Others": (
        *(f"{side}_{part}" for part in ("trochanter", "toe", "heel") for side in SIDES),
        *CENTRAL,
    ),
}
NO_POINT = "—"


class Markers(NamedTuple):
    """A take, the names of the other takes that have the same points, and the remaining takes."""

    take: Recording
    alike: list[str]
    others: list[Recording]


class LandmarkForm(EmbeddedPanel):
    """A list of points for each landmark. A click in the replay fills the first that is empty."""

    def build(self) -> pn.Column:
        self._markers: Markers | None = None
        self._mapping: dict[str, Points] = {}
        self._last_pick = self.state["pickedPoint"]
        self._is_showing = False
        self._group = pn.widgets.RadioButtonGroup(options=list(GROUPS), value="Joints", **WIDE)
        self._group.param.watch(lambda _: self._fill(), "value")
        self._lists = [
            pn.widgets.Select(sizing_mode="stretch_width", margin=(1, 3)) for _ in range(len(MAIN))
        ]
        for at, choice in enumerate(self._lists):
            choice.param.watch(partial(self._choose, at), "value")
        self._prompt, self._advice = text_pane(), text_pane()
        self._for_all = pn.widgets.Checkbox(value=True, **WIDE)
        self._apply = pn.widgets.Button(label="Apply", color="primary", margin=(3, 0))
        self._apply.on_click(lambda _: self._send())
        rows = [
            pn.Row(*self._lists[at : at + 2], sizing_mode="stretch_width", margin=(0, -3))
            for at in range(0, len(self._lists), 2)
        ]
        footer = self._advice, self._for_all, self._apply
        return pn.Column(self._group, self._prompt, *rows, *footer, **WIDE)

    def depends_on(self, session: Session) -> object:
        return on_takes(session)

    def read(self, session: Session) -> Markers:
        take = chosen_take(session, self.state)
        points, others = set(take.point_names), session.project.recordings
        alike = [one.name for one in others if one is not take and set(one.point_names) == points]
        return Markers(take, alike, [one for one in others if set(one.point_names) != points])

    def show(self, content: Markers) -> None:
        if not self._markers or content.take is not self._markers.take:
            self._mapping = landmark_mapping(content.take)
        self._markers, count = content, len(content.alike)
        others = "the other take" if count == 1 else f"the {count} other takes"
        self._for_all.param.update(label=f"Also {others} with these markers", visible=count > 0)
        pick, self._last_pick = self._last_pick, self.state["pickedPoint"]
        if self._last_pick not in (pick, None) and (landmark := self._next_landmark()):
            self._mapping[landmark] = (self._last_pick["name"],)
        self._fill()

    def _next_landmark(self) -> str | None:
        return next((name for name in GROUPS[self._group.value] if name not in self._mapping), None)

    def _choose(self, at: int, event: Event) -> None:
        if self._is_showing:
            return
        landmark = GROUPS[self._group.value][at]
        self._mapping.pop(landmark, None)
        if event.new != NO_POINT:
            self._mapping[landmark] = (event.new,)
        self._fill()

    def _fill(self) -> None:
        if not self._markers:
            return
        landmarks = GROUPS[self._group.value]
        self._is_showing = True
        try:
            for at, choice in enumerate(self._lists):
                choice.visible = at < len(landmarks)
                if choice.visible:
                    value = " + ".join(self._mapping.get(landmarks[at], [NO_POINT]))
                    options = dict.fromkeys([NO_POINT, *self._markers.take.point_names, value])
                    title = landmark_title(landmarks[at])
                    choice.param.update(label=title, options=list(options), value=value)
        finally:
            self._is_showing = False
        landmark = self._next_landmark()
        prompt = (
            f"Next: {landmark_title(landmark)}. Click it in the replay."
            if landmark
            else "All are set."
        )
        self._prompt.object = paragraphs([prompt], "note")
        try:
            mapped_landmarks(self._markers.take, self._mapping)
        except InputError as error:
            self._apply.disabled, self._advice.object = True, paragraphs([str(error)], "warning")
        else:
            self._apply.disabled = self._mapping == landmark_mapping(self._markers.take)
            self._advice.object = paragraphs(_advice(self._markers, self._mapping), "hint")
        titles = [
            [point, landmark_title(name)] for name, own in self._mapping.items() for point in own
        ]
        self.set_state(mappedPoints=titles)

    def _send(self) -> None:
        if self._markers:
            take, alike, _ = self._markers
            self.act(
                "map_landmarks",
                takes=[take.name, *(alike if self._for_all.value else [])],
                mapping={name: list(points) for name, points in self._mapping.items()},
                then=lambda _: self.set_state(isMapping=False),
            )


def _advice(markers: Markers, mapping: dict[str, Points]) -> list[str]:
    # Which joints can be worked out depends only on which landmarks have a point.
    mapped = with_fields(markers.take, landmarks=dict.fromkeys(mapping, (0,)))
    if missing_landmarks(mapped, REQUIRED):
        return ["A body needs both hips."]
    lacking = joints_lacking([mapped], markers.others)
    return [f"To be analysed as the other takes are, it also needs: {', '.join(lacking)}."] * bool(
        lacking
    )


def landmark_title(landmark: str) -> str:
    """The name under which `landmark` is shown."""
    return landmark.replace("_", " ").capitalize().replace("asis", "front hip (ASIS)")
