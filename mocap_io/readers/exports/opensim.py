"""OpenSim's motion and storage files (.mot, .sto), OpenSense's orientations among them."""

import re
from dataclasses import replace

import numpy as np

from mocap_io.errors import InputError
from mocap_io.readers.exports.common import stated_rate, with_coordinate_unit
from mocap_io.readers.table.headings import coordinate_groups
from mocap_io.readers.table.parse import parse_sheets
from mocap_io.readers.table.quaternions import AXES
from mocap_io.readers.table.sheet import Sheet
from mocap_io.text.table import Delimited
from mocap_io.utils.units import unit_symbol

FORMAT = "OpenSim"
FORCES_FORMAT = "OpenSim forces"
_END = re.compile(r'^[ "]*endheader\b[^\n]*\n', re.IGNORECASE | re.MULTILINE)
_SETTING = re.compile(r'^[ "]*(\w+) *= *([\w.]+)', re.MULTILINE)
_SEARCHED_CHARACTERS = 100_000
_PARTS = {"quaternion": AXES, "vec3": ("x", "y", "z")}
_TRANSLATION = re.compile(r"[_.]t[xyz](?![a-z])|_[XYZ]$|translation|_trans(_|$)", re.ASCII)
_SPEED = re.compile(r"/speed$|_u$")
_LOAD = re.compile(r"force|torque|moment|_[vpfm][xyz]$", re.IGNORECASE)
# A coupled coordinate such as knee_angle_r_beta is in radians whatever the header says.
_NO_ANGLE = re.compile(
    r"activation|excitation|fiber|tendon|length|power|error|reserve|residual|_beta|^state_\d+$"
    r"|metabol|energy|\|(?!value|speed|angular|rotation)",
    re.IGNORECASE,
)
_NO_ANGLES_TITLE = re.compile(
    r"force|control|static ?opt|actuat|emg|activation|muscle|error|moment|length|power|marker"
    r"|reaction|loads|fiber|tendon|probe|metabol|energy|^point ?(pos|vel|acc|kin)",
    re.IGNORECASE,
)
_USUAL_ANGLE = re.compile(r"(flex|extension|angle|tilt|list|rot|add|bend)[a-z]*(_[lr])?$")
_POINT_TITLE = re.compile(r"point ?(position|velocity|acceleration)", re.IGNORECASE)
_RATES_TITLE = re.compile(r"speeds|velocit|accelerat", re.IGNORECASE)


def read_sheets(source: Delimited) -> list[Sheet] | None:
    """The file's one sheet, or None for another format."""
    if not (end := _END.search(source.text, 0, _SEARCHED_CHARACTERS)):
        return None
    header, body = source.text[: end.start()], source.text[end.end() :]
    stated = {key.lower(): value.lower() for key, value in _SETTING.findall(header)}
    headings = body.lstrip().partition("\n")[0]
    delimiter = next((mark for mark in "\t;," if mark in headings), " ")
    if parts := _PARTS.get(stated.get("datatype", ""), ()):
        body = body.translate(str.maketrans(",", delimiter, '~[]()"'))
    if not body.strip():
        raise InputError(f"{source.name}: nothing follows 'endheader'. Export or copy it again.")
    source = source.with_text("\n" * source.text.count("\n", 0, end.end()) + body, delimiter)
    time, *names = source.sample[0].cells
    if parts:
        names = [f"{name}.{part}" for name in names for part in parts]
    sheet = parse_sheets(source.table([time, *names], 1))[0]
    is_loads = all(map(_LOAD.search, sheet.names))
    sheet = replace(
        sheet,
        format=FORCES_FORMAT if is_loads else FORMAT,
        fps=stated_rate(stated.get("datarate", "")),
        time_unit=1.0,
        varies_step=not stated.get("datarate"),
        up_axis="y",
    )
    if parts:
        unit = unit_symbol(stated.get("units", ""))
        return [with_coordinate_unit(sheet, unit) if unit and parts != AXES else sheet]
    # Files from before OpenSim 2.3.2 have no inDegrees, but may say it in a sentence.
    in_words = re.search(r"Angles are in (deg|rad)", header)
    angle = {"yes": "deg", "no": "rad"}.get(
        stated.get("indegrees", ""), in_words[1] if in_words else ""
    )
    if not angle and any(map(_USUAL_ANGLE.search, sheet.names)):
        sheet = sheet.noting("The header has no inDegrees, so angles are left as they are.")
    return [_with_units(sheet, header.strip().partition("\n")[0], angle)]


def _with_units(sheet: Sheet, title: str, angle: str) -> Sheet:
    """OpenSim states no units. The columns' names and the title tell angles from the rest."""
    per_time = "/s" if _RATES_TITLE.search(title) else ""
    per_time += "^2" if "accelerat" in title.lower() else ""
    groups = coordinate_groups(sheet.names).values()
    is_markers = sum(map(len, groups)) == len(sheet.names)
    # A title may be any trial's name, such as control_01, so the usual angles' names overrule it.
    is_pose = 3 * sum(bool(_USUAL_ANGLE.search(name)) for name in sheet.names) > len(sheet.names)
    has_angles = not _NO_ANGLES_TITLE.search(title) or (
        is_pose and not title.lower().startswith(("actuator", "controls"))
    )
    units, values = [], sheet.values
    for at, name in enumerate(sheet.names):
        rate = per_time or ("/s" if _SPEED.search(name) else "")
        if _POINT_TITLE.match(title):
            unit = f"m{rate}"
        elif _LOAD.search(name) or _NO_ANGLE.search(name):
            unit = ""
        elif _TRANSLATION.search(name) and (is_markers or has_angles):
            unit = f"m{rate}"
        elif not (has_angles and angle):
            unit = ""
        elif angle == "rad" and rate:
            values[:, at] = np.degrees(values[:, at])
            unit = f"deg{rate}"
        else:
            unit = angle + rate
        units.append(unit)
    return replace(sheet, units=tuple(units))
