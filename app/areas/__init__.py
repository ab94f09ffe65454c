"""The page's areas. Each module declares one area's actions, topics, panels and files."""

from app.areas import explore, labeling, places, reliability, shell, takes, timing
from app.areas.area import Area

PAGE = Area.combine(
    shell.AREA, takes.AREA, places.AREA, labeling.AREA, explore.AREA, reliability.AREA, timing.AREA
)
