"""Points, zones and the scale of a picture."""

import pandas as pd
from numpy.typing import ArrayLike

from engine.project.editing import places
from engine.project.editing.places import Takes
from engine.project.interface.base import ProjectBase
from mocap_io.places import Place, place_of


class PlaceCalls(ProjectBase):
    """All tiers share them."""

    @property
    def places(self) -> pd.DataFrame:
        """A row for each point or zone in each take: `recording`, `name`, `corners`, `radius`."""
        rows = [(take, *one) for take, own in self._state.arenas.items() for one in own.places]
        return pd.DataFrame(rows, columns=["recording", *Place._fields])

    def add_place(
        self, name: str, corners: ArrayLike, radius: float = 0.0, *, takes: Takes = None
    ) -> None:
        """Add a point or a zone, or replace the one called `name`.

        Args:
            corners: one (x, y) for a point or a circle, two for a rectangle, or a polygon's. In a
                picture they are the file's own pixels; else x and z of the take's points.
            radius: of a circle.
            takes: names; by default all takes, and those that are added later.
        """
        self._change(places.set_place, place_of(name, corners, radius), takes)

    def rename_place(self, name: str, new_name: str) -> None:
        """Give the place called `name` a `new_name`, in all takes."""
        self._change(places.rename_place, name, new_name)

    def remove_place(self, name: str) -> None:
        """Remove the place called `name` from all takes."""
        self._change(places.remove_place, name)

    @property
    def scales(self) -> dict[str, float]:
        """By take, the centimetres in one pixel, where that has been set."""
        return {take: own.scale for take, own in self._state.arenas.items() if own.scale}

    def set_scale(self, centimeters: float | None, *, takes: Takes = None) -> None:
        """Say how many `centimeters` one pixel is, in these `takes` or in all. `None` unsets it."""
        self._change(places.set_scale, centimeters, takes)
