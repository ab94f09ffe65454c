"""The names by which our readers know what our writers wrote in other programs' formats."""

MAIN_TIER = "behaviour"  # what the tier "" is called where a name is needed
NOT_OF_INTEREST = "Not of interest"  # what frames are called that a person left with no label
ATTRIBUTE_PREFIX = "attribute:"  # before an attribute whose name is one of the next
RESERVED_HEADINGS = (
    *("recording", "start_frame", "end_frame", "start_s", "end_s", "label"),
    *("frame", "time", "tier", "comment", "confidence", "set_by"),
)

ELAN_RECORDING = "mocapseg.recording"
ELAN_DETAILS = "mocapseg.details"  # JSON: what the format has no element for
ELAN_EVENT_TYPE = "point event"
ELAN_COMMENT_TYPE = "comment"
ELAN_EVENT_COMMENT_TYPE = "comment on a point event"

BORIS_PROJECT_NAME = "mocapseg labels"
BORIS_RATE = " frames a second."  # follows the rate, at the start of an observation's description
BORIS_TIER = "A tier of mocapseg"  # the description of a subject that stands for one
BORIS_COMMENT_CATEGORY = "mocapseg comments"
BORIS_POINT_SUFFIX = " (point)"  # for a point event that is named like a state
BORIS_GAP = 0.001  # seconds by which a state stops before the next one starts

# The descriptions of our C3D events, which all begin with the first.
C3D_EDGE = "mocapseg"
C3D_LAST_EDGE = "mocapseg: end of the take"
C3D_POINT = "mocapseg event: "
C3D_MAIN_CONTEXT = "General"
C3D_MARK = "LABELLED_BY"
C3D_RECORDING = "RECORDING"
