"""An ELAN annotation file (`.eaf`, format 3.0) for one take."""

import json
import mimetypes
from datetime import UTC, datetime
from pathlib import PureWindowsPath
from xml.etree import ElementTree
from xml.etree.ElementTree import Element, SubElement

from mocap_io.labels import conventions as ours
from mocap_io.labels.annotations import Annotations, EthogramEntry, Media
from mocap_io.labels.guesses import guess_note
from mocap_io.labels.table import one_line, plain_text
from mocap_io.labels.writers.layers import in_layers, milliseconds, unused_name
from mocap_io.recording import Recording

_PLAIN_TYPE = "default-lt"
_LANGUAGE = "und"  # undetermined: ELAN wants a language for each vocabulary


class _Document:
    """Collects the elements, which the schema wants in a fixed order."""

    def __init__(self, tier_names: set[str]) -> None:
        self.slots = Element("TIME_ORDER")
        self.tiers: list[Element] = []
        self.types: dict[str, Element] = {}
        self.vocabularies: list[Element] = []
        self.names = tier_names
        self.own_tiers: dict[str, str] = {}  # the tier of ours that each of ELAN's belongs to
        self.count = 0

    def add_tier(self, name: str, own: str, kind: str, **attributes: str) -> Element:
        self.own_tiers[name] = own
        self.tiers.append(Element("TIER", attributes, LINGUISTIC_TYPE_REF=kind, TIER_ID=name))
        flags = {"GRAPHIC_REFERENCES": "false", "TIME_ALIGNABLE": "true"}
        if "PARENT_REF" in attributes:
            flags |= {"TIME_ALIGNABLE": "false", "CONSTRAINTS": "Symbolic_Association"}
        self.types.setdefault(kind, Element("LINGUISTIC_TYPE", flags, LINGUISTIC_TYPE_ID=kind))
        return self.tiers[-1]

    def annotate(self, tier: Element, text: str, tag: str, **attributes: str) -> str:
        self.count += 1
        key = f"a{self.count}"
        annotation = SubElement(SubElement(tier, "ANNOTATION"), tag, attributes, ANNOTATION_ID=key)
        SubElement(annotation, "ANNOTATION_VALUE").text = text
        return key

    def align(self, tier: Element, start: int, end: int, text: str, **attributes: str) -> str:
        for number, time in enumerate((start, end), 1):
            slot = attributes[f"TIME_SLOT_REF{number}"] = f"ts{len(self.slots) + 1}"
            SubElement(self.slots, "TIME_SLOT", TIME_SLOT_ID=slot, TIME_VALUE=str(time))
        return self.annotate(tier, text, "ALIGNABLE_ANNOTATION", **attributes)


def elan_file(annotations: Annotations, recording: Recording) -> bytes:
    """Return the file for `recording`, with a tier of ELAN's for each of `annotations`."""
    tiers, own = annotations.tiers or ("",), annotations.of_take(recording.name)
    document = _Document({one_line(tier) or ours.MAIN_TIER for tier in tiers})
    for tier in tiers:
        _add_segments(document, own, tier)
    _add_events(document, own, recording.fps)
    _add_comments(document, own)
    document.slots[:] = sorted(document.slots, key=lambda slot: int(slot.attrib["TIME_VALUE"]))

    root = Element(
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
    root.extend([_header(document, own, recording), document.slots, *document.tiers])
    root.extend(document.types.values())
    if document.vocabularies:
        SubElement(root, "LANGUAGE", LANG_ID=_LANGUAGE, LANG_LABEL="undetermined (und)")
    if ours.ELAN_EVENT_COMMENT_TYPE in document.types:
        meaning = "One annotation for each annotation of the parent tier"
        SubElement(root, "CONSTRAINT", DESCRIPTION=meaning, STEREOTYPE="Symbolic_Association")
    root.extend(document.vocabularies)
    ElementTree.indent(root)
    return ElementTree.tostring(root, encoding="UTF-8", xml_declaration=True)


def _header(document: _Document, own: Annotations, recording: Recording) -> Element:
    header = Element("HEADER", MEDIA_FILE="", TIME_UNITS="milliseconds")
    header.extend(map(_media_link, own.media.values()))
    details = {
        "fps": float(recording.fps),
        "tiers": document.own_tiers,
        "ethogram": [entry[:6] for entry in own.ethogram],
        "guesses": guess_note(own.segments),
        "attributes": dict(own.attributes.get(recording.name, {})),
    }
    if own.record:
        details["record"] = {**own.record, "takes": own.record["takes"].get(recording.name)}
    for name, text in (
        (ours.ELAN_RECORDING, one_line(recording.name)),
        (ours.ELAN_DETAILS, json.dumps(details)),
        ("lastUsedAnnotationId", str(document.count)),
    ):
        SubElement(header, "PROPERTY", NAME=name).text = text
    return header


def _media_link(media: Media) -> Element:
    """ELAN writes paths with no escapes, and looks beside the file if the video has moved."""
    path = plain_text(media.path)
    file = PureWindowsPath(path)
    path = file.as_posix() if file.drive else path
    link = Element(
        "MEDIA_DESCRIPTOR",
        MEDIA_URL="file:" + ("" if path.startswith("//") else "///" if file.drive else "//") + path,
        RELATIVE_MEDIA_URL=f"./{file.name}",
        MIME_TYPE=mimetypes.guess_type(f"video{file.suffix}")[0] or "video/*",
    )
    if origin := round(1000 * media.offset):
        link.set("TIME_ORIGIN", str(origin))
    return link


def _add_segments(document: _Document, own: Annotations, name: str) -> None:
    title, table = one_line(name) or ours.MAIN_TIER, own.of_tier(name)
    entries = [entry for entry in own.ethogram if entry.tier == name and not entry.is_point]
    # A vocabulary makes ELAN offer a list in place of typing, which a plain project should not get.
    is_listed = bool(entries) and (len(own.tiers) > 1 or any(e.description for e in entries))
    kind = f"{title} labels" if is_listed else _PLAIN_TYPE
    tier, keys = document.add_tier(title, name, kind), {}
    if is_listed:
        document.types[kind].set("CONTROLLED_VOCABULARY_REF", title)
        keys = _add_vocabulary(document, title, entries)
    for row in table[table["label"] != ""].itertuples():
        start, end = milliseconds(row.start_s, row.end_s)
        if start < end:
            label = one_line(row.label)
            document.align(tier, start, end, label, **keys.get(label, {}))


def _add_vocabulary(
    document: _Document, title: str, entries: list[EthogramEntry]
) -> dict[str, dict[str, str]]:
    """Return, for each name, the attribute by which an annotation refers to its entry."""
    vocabulary, keys = Element("CONTROLLED_VOCABULARY", CV_ID=title), {}
    SubElement(vocabulary, "DESCRIPTION", LANG_REF=_LANGUAGE)
    for number, entry in enumerate(entries):
        key = f"cveid{len(document.vocabularies)}_{number}"
        element = SubElement(vocabulary, "CV_ENTRY_ML", CVE_ID=key)
        description = plain_text(entry.description)
        value = SubElement(element, "CVE_VALUE", DESCRIPTION=description, LANG_REF=_LANGUAGE)
        value.text = one_line(entry.name)
        keys[value.text] = {"CVE_REF": key}
    document.vocabularies.append(vocabulary)
    return keys


def _add_events(document: _Document, own: Annotations, fps: float) -> None:
    """ELAN has no instants, so an event lasts for its frame."""
    for name, table in own.events.groupby("tier", sort=False):
        spans = (
            (*milliseconds(row.time_s, row.time_s + 1 / fps), row) for row in table.itertuples()
        )
        for layer in in_layers((start, max(end, start + 1), row) for start, end, row in spans):
            title = unused_name(one_line(f"{name} events"), document.names)
            tier = document.add_tier(title, name, ours.ELAN_EVENT_TYPE)
            keys = [
                document.align(tier, start, end, one_line(row.label)) for start, end, row in layer
            ]
            remarks = {
                key: row.comment for key, (*_, row) in zip(keys, layer, strict=True) if row.comment
            }
            if remarks:
                child = unused_name(f"{title} comments", document.names)
                tier = document.add_tier(
                    child, name, ours.ELAN_EVENT_COMMENT_TYPE, PARENT_REF=title
                )
                for key, text in remarks.items():
                    document.annotate(tier, plain_text(text), "REF_ANNOTATION", ANNOTATION_REF=key)


def _add_comments(document: _Document, own: Annotations) -> None:
    for name, table in own.comments.groupby("tier", sort=False):
        spans = ((*milliseconds(row.start_s, row.end_s), row.text) for row in table.itertuples())
        for layer in in_layers((start, max(end, start + 1), text) for start, end, text in spans):
            title = unused_name(one_line(f"{name} comments"), document.names)
            tier = document.add_tier(title, name, ours.ELAN_COMMENT_TYPE)
            for start, end, text in layer:
                document.align(tier, start, end, plain_text(text))
