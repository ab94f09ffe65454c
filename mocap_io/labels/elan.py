"""ELAN annotation files (`.eaf`, format 3.0): one file a take, one tier of labels."""

import re
from datetime import UTC, datetime
from pathlib import Path
from xml.etree import ElementTree
from xml.etree.ElementTree import Element, SubElement

import pandas as pd

from mocap_io.errors import InputError
from mocap_io.labels.table import one_line
from mocap_io.text import read_text

TIER = "behaviour"
RECORDING_PROPERTY = "mocapseg.recording"


def elan_file(segments: pd.DataFrame, recording: str) -> bytes:
    """`segments` are those of one take."""
    document = Element(
        "ANNOTATION_DOCUMENT",
        {
            "xmlns:xsi": "http://www.w3.org/2001/XMLSchema-instance",
            "xsi:noNamespaceSchemaLocation": "http://www.mpi.nl/tools/elan/EAFv3.0.xsd",
        },
        AUTHOR="",
        DATE=datetime.now(UTC).isoformat(timespec="seconds"),
        FORMAT="3.0",
        VERSION="3.0",
    )
    header = SubElement(document, "HEADER", MEDIA_FILE="", TIME_UNITS="milliseconds")
    slots = SubElement(document, "TIME_ORDER")
    tier = SubElement(document, "TIER", LINGUISTIC_TYPE_REF="default-lt", TIER_ID=TIER)
    for row in segments[segments["label"] != ""].itertuples():
        start, end = round(row.start_s * 1000), round(row.end_s * 1000)
        if start == end:
            continue
        for time in (start, end):
            SubElement(slots, "TIME_SLOT", TIME_SLOT_ID=f"ts{len(slots) + 1}", TIME_VALUE=str(time))
        annotation = SubElement(
            SubElement(tier, "ANNOTATION"),
            "ALIGNABLE_ANNOTATION",
            ANNOTATION_ID=f"a{len(tier)}",
            TIME_SLOT_REF1=f"ts{len(slots) - 1}",
            TIME_SLOT_REF2=f"ts{len(slots)}",
        )
        SubElement(annotation, "ANNOTATION_VALUE").text = one_line(row.label)
    SubElement(header, "PROPERTY", NAME=RECORDING_PROPERTY).text = one_line(recording)
    SubElement(header, "PROPERTY", NAME="lastUsedAnnotationId").text = str(len(tier))
    SubElement(
        document,
        "LINGUISTIC_TYPE",
        GRAPHIC_REFERENCES="false",
        LINGUISTIC_TYPE_ID="default-lt",
        TIME_ALIGNABLE="true",
    )
    ElementTree.indent(document)
    return ElementTree.tostring(document, encoding="UTF-8", xml_declaration=True)


class _PlainTree(ElementTree.TreeBuilder):
    def doctype(self, name: str, pubid: str, system: str) -> None:
        raise ElementTree.ParseError("it declares a document type, which ELAN never does")


def read_elan(path: Path) -> pd.DataFrame:
    """Rows of `recording`, `start_s`, `end_s`, `label`, and `place` for messages."""
    text = read_text(path).text.lstrip()
    try:
        document = ElementTree.fromstring(text, ElementTree.XMLParser(target=_PlainTree()))
    except (ElementTree.ParseError, LookupError, ValueError) as error:
        raise InputError(f"{path}: not an ELAN file ({error}); save it from ELAN again.") from error
    times = {
        slot.get("TIME_SLOT_ID"): slot.get("TIME_VALUE") for slot in document.iter("TIME_SLOT")
    }
    recording = document.findtext(f"HEADER/PROPERTY[@NAME='{RECORDING_PROPERTY}']") or path.stem
    rows = []
    for annotation in _label_tier(document, path).iter("ALIGNABLE_ANNOTATION"):
        place = f"annotation {annotation.get('ANNOTATION_ID')}"
        start, end = (times.get(annotation.get(f"TIME_SLOT_REF{n}")) or "" for n in (1, 2))
        if not all(re.fullmatch("[0-9]{1,12}", time) for time in (start, end)):
            raise InputError(f"{path}, {place}: it has no start or end time; align it in ELAN.")
        label = one_line(annotation.findtext("ANNOTATION_VALUE") or "")
        rows.append((recording, int(start) / 1000, int(end) / 1000, label, place))
    rows = rows or [(recording, 0.0, 0.0, "", "its tier")]
    return pd.DataFrame(rows, columns=["recording", "start_s", "end_s", "label", "place"])


def _label_tier(document: Element, path: Path) -> Element:
    tiers = {tier.get("TIER_ID", ""): tier for tier in document.iter("TIER")}
    if TIER in tiers:
        return tiers[TIER]
    used = [name for name, tier in tiers.items() if tier.findall("*/ALIGNABLE_ANNOTATION")]
    if len(used) != 1:
        found = (
            f"annotations on {len(used)} tiers ({', '.join(used)})" if used else "no annotations"
        )
        raise InputError(f"{path}: it has {found}; name the tier with the labels {TIER!r}.")
    return tiers[used[0]]
