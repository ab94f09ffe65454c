"""What a frame is. An array of labels holds a behaviour's id, which is above 0, or one of these."""

from typing import Final

UNLABELED: Final = 0  # nobody has said, and the program cannot tell
IGNORED: Final = -1  # none of the behaviours: "Not of interest"
GAP: Final = -2  # nothing was captured
