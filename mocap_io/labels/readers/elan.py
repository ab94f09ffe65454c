"""ELAN annotation files (`.eaf`), with any number of tiers."""

import json
import re
from collections import defaultdict
from pathlib import Path
from typing import Any
from urllib.parse import unquote
from xml.etree.ElementTree import Element, ParseError

from defusedxml.ElementTree import fromstring

from mocap_io.errors import InputError
from mocap_io.labels import conventions as ours
from mocap_io.labels.annotations import Media
from mocap_io.labels.readers.rows import (
    COMMENT,
    COVER,
    EVENT,
    SEGMENT,
    FileLabels,
    Row,
    counted,
    ethogram_entry,
    row_table,
)
from mocap_io.labels.table import one_line, plain_text
from mocap_io.text import read_text
from mocap_io.utils import limits
from mocap_io.utils.names import listed

MAX_BYTES = 2**27
_COMMENT_TIER = re.compile(r"(.* )?(comments?|notes)( \d+)?", re.IGNORECASE)
_OUR_KINDS = {ours.ELAN_EVENT_TYPE: EVENT, ours.ELAN_COMMENT_TYPE: COMMENT}

Spans = dict[str, tuple[float, float]]  # seconds, by annotation


def read_elan(path: Path) -> FileLabels:
    """Read the file at `path`, which is about one take."""
    document = _parse(path)
    found = FileLabels(path)
    properties = {
        item.get("NAME"): item.text or "" for item in document.iterfind("HEADER/PROPERTY")
    }
    recording = properties.get(ours.ELAN_RECORDING) or path.stem
    details = _details(found, properties.get(ours.ELAN_DETAILS, "{}"))
    spans = _spans(found, document)
    tiers = {tier.get("TIER_ID", ""): tier for tier in document.iterfind("TIER")}
    remarks = {
        annotation.get("ANNOTATION_REF"): _value(annotation)
        for name in list(tiers)
        if tiers[name].get("LINGUISTIC_TYPE_REF") == ours.ELAN_EVENT_COMMENT_TYPE
        for annotation in tiers.pop(name).iter("REF_ANNOTATION")
    }
    own_tiers = details["tiers"]
    used = [n for n, t in tiers.items() if len(t) or n in own_tiers or n == ours.MAIN_TIER]
    if not used:
        raise InputError(f"{path}: it has no annotations; annotate a tier, or choose another file.")
    kinds = {name: _kind(tiers[name], name in own_tiers, used) for name in used}
    aligned = [n for n in used if kinds[n] == SEGMENT and tiers[n].find("*/REF_ANNOTATION") is None]

    rows = []
    for name, kind in kinds.items():
        blank = Row(
            recording,
            kind=kind,
            tier=one_line(own_tiers.get(name, "") if kind != SEGMENT else name),
            subject=one_line(tiers[name].get("PARTICIPANT", "")),
            is_default=aligned == [name],
        )
        if kind == SEGMENT:
            rows.append(blank._replace(kind=COVER))
        rows += _rows(found, tiers[name], blank, spans, remarks)
        if kind != COMMENT:
            _read_vocabulary(found, document, tiers[name], blank, details["ethogram"])
    known = {entry[:1] + entry[4:6] for entry in found.ethogram}
    found.ethogram += [e for e in details["ethogram"] if e[:1] + e[4:6] not in known]
    found.rows = row_table(rows)
    if details["attributes"]:
        found.attributes[recording] = details["attributes"]
    if details["guesses"]:
        found.note(details["guesses"])
    if details["fps"]:
        found.rates[recording] = details["fps"]
    _read_media(found, document, recording, is_ours=ours.ELAN_DETAILS in properties)
    return found


def is_comment_tier(name: str, tiers: list[str]) -> bool:
    """Tell whether another program's tier, one of `tiers`, is named as if it held comments."""
    return bool(_COMMENT_TIER.fullmatch(name)) and not all(map(_COMMENT_TIER.fullmatch, tiers))


def media_path(url: str) -> str:
    """Return the path in one of ELAN's `file:` addresses."""
    return re.sub(r"^file:(///(?=[A-Za-z]:)|//(?=/)|)", "", url)


def _parse(path: Path) -> Element:
    text = read_text(path, MAX_BYTES).text.lstrip()
    try:
        document = fromstring(text, forbid_dtd=True)
    except (ParseError, LookupError, ValueError) as error:
        cause = str(error) if isinstance(error, ParseError) else "it declares a document type"
        raise InputError(f"{path}: not an ELAN file ({cause}); save it from ELAN again.") from error
    if document.tag != "ANNOTATION_DOCUMENT":
        raise InputError(f"{path}: not an ELAN file; save it from ELAN again.")
    return document


def _details(found: FileLabels, text: str) -> dict[str, Any]:
    """Read what we wrote beside the annotations. They do not depend on it."""
    try:
        given = json.loads(text)
        fps = float(given.get("fps", 0))
        return {
            "fps": fps if limits.is_rate(fps) else 0.0,
            "guesses": one_line(given.get("guesses", "")),
            "tiers": {name: one_line(tier) for name, tier in given.get("tiers", {}).items()},
            "ethogram": [ethogram_entry(*entry) for entry in given.get("ethogram", [])],
            "attributes": {
                one_line(k): one_line(v) for k, v in given.get("attributes", {}).items()
            },
        }
    except (ValueError, TypeError, AttributeError, OverflowError, RecursionError):
        found.note("its colours, keys and attributes are damaged, and are left out.")
        return _details(found, "{}")


def _kind(tier: Element, is_ours: bool, names: list[str]) -> str:
    if is_ours or tier.get("LINGUISTIC_TYPE_REF") == ours.ELAN_EVENT_TYPE:
        return _OUR_KINDS.get(tier.get("LINGUISTIC_TYPE_REF", ""), SEGMENT)
    return COMMENT if is_comment_tier(tier.get("TIER_ID", ""), names) else SEGMENT


def _value(annotation: Element) -> str:
    return plain_text(annotation.findtext("ANNOTATION_VALUE") or "")


def _rows(
    found: FileLabels, tier: Element, blank: Row, spans: Spans, remarks: dict[str | None, str]
) -> list[Row]:
    rows, untimed = [], 0
    for annotation in tier.iterfind("ANNOTATION/*"):
        key = annotation.get("ANNOTATION_ID", "")
        place = f"annotation {key}"
        if key not in spans and tier.get("PARENT_REF"):
            untimed += 1
            continue
        if key not in spans or spans[key][1] < spans[key][0]:
            raise InputError(
                f"{found.path}, {place}: it has no start or end time, or they are in the wrong"
                " order; align it in ELAN."
            )
        (start, end), text = spans[key], _value(annotation)
        row = blank._replace(start_s=start, end_s=end, place=place)
        if blank.kind == COMMENT:
            rows.append(row._replace(comment=text))
        else:
            kind = EVENT if start == end and text else blank.kind
            rows.append(row._replace(kind=kind, label=one_line(text), comment=remarks.get(key, "")))
    if untimed:
        name = tier.get("TIER_ID")
        found.note(f"left out {counted(untimed, 'annotation')} of {name!r} without a time.")
    return rows


def _spans(found: FileLabels, document: Element) -> Spans:
    """Subdivisions with no times of their own share their parent's evenly, as ELAN draws them."""
    times = {
        slot.get("TIME_SLOT_ID"): int(value) / 1000
        for slot in document.iter("TIME_SLOT")
        if re.fullmatch("[0-9]{1,12}", value := slot.get("TIME_VALUE", "").strip())
    }
    stated = len(times)
    spans: Spans = {}
    for tier in document.iterfind("TIER"):
        slots = {
            a.get("ANNOTATION_ID", ""): (a.get("TIME_SLOT_REF1"), a.get("TIME_SLOT_REF2"))
            for a in tier.iter("ALIGNABLE_ANNOTATION")
        }
        following = dict(slots.values())
        for first in [slot for slot in following if slot in times]:
            chain = [first, following.pop(first)]
            while chain[-1] not in times and chain[-1] in following:
                chain.append(following.pop(chain[-1]))
            if chain[-1] in times:
                step = (times[chain[-1]] - times[first]) / (len(chain) - 1)
                times |= {slot: times[first] + n * step for n, slot in enumerate(chain[1:-1], 1)}
        spans |= {
            key: (times[a], times[b]) for key, (a, b) in slots.items() if {a, b} <= times.keys()
        }

    families: dict[str, list[list[str]]] = defaultdict(list)
    for tier in document.iterfind("TIER"):
        children = defaultdict(list)
        for annotation in tier.iter("REF_ANNOTATION"):
            children[annotation.get("ANNOTATION_REF", "")].append(
                annotation.get("ANNOTATION_ID", "")
            )
        for parent, keys in children.items():
            families[parent].append(keys)
    is_shared, waiting = len(times) > stated, list(spans)
    while waiting:
        start, end = spans[parent := waiting.pop()]
        for keys in families.pop(parent, []):
            edges = [start + (end - start) * n / len(keys) for n in range(len(keys))] + [end]
            spans |= {key: (edges[n], edges[n + 1]) for n, key in enumerate(keys)}
            waiting += keys
            is_shared |= len(keys) > 1
    if is_shared:
        found.note("subdivisions that have no times of their own were spread evenly.")
    return spans


def _read_vocabulary(
    found: FileLabels, document: Element, tier: Element, blank: Row, written: list
) -> None:
    """A tier's vocabulary gives names and descriptions, and our details give colours and keys."""
    types = {t.get("LINGUISTIC_TYPE_ID"): t for t in document.iterfind("LINGUISTIC_TYPE")}
    kind = types.get(tier.get("LINGUISTIC_TYPE_REF"), Element("")).get("CONTROLLED_VOCABULARY_REF")
    looks = {(e.name, e.tier or ours.MAIN_TIER): e for e in written if not e.is_point}
    for vocabulary in document.iterfind("CONTROLLED_VOCABULARY"):
        if vocabulary.get("CV_ID") != kind:
            continue
        # Before format 2.8 an entry had one language, and held its value itself.
        values = [entry[0] for entry in vocabulary.iterfind("CV_ENTRY_ML") if len(entry)]
        for value in [*values, *vocabulary.iterfind("CV_ENTRY")]:
            if name := one_line(value.text or ""):
                own = looks.get((name, blank.tier))
                color, key = (own.color, own.key) if own else ("", "")
                description, is_point = value.get("DESCRIPTION"), blank.kind == EVENT
                found.ethogram.append(
                    ethogram_entry(name, color, description, key, blank.tier, is_point)
                )


def _read_media(found: FileLabels, document: Element, recording: str, is_ours: bool) -> None:
    links = document.findall("HEADER/MEDIA_DESCRIPTOR")
    videos = [link for link in links if not link.get("MIME_TYPE", "").startswith("audio")]
    names = [media_path(link.get("MEDIA_URL", "")) for link in links]
    found.aliases[recording] = [found.path.stem, *names[:1]]
    for video in videos[:1]:
        path = names.pop(links.index(video))
        path = path if is_ours else unquote(path)
        relative = video.get("RELATIVE_MEDIA_URL", "").removeprefix("file:").lstrip("/\\")
        try:
            if relative and (found.path.parent / relative).is_file():
                path = str((found.path.parent / relative).resolve())
        except (OSError, ValueError):
            pass  # Not a path on this system, so the stated one stands.
        origin = video.get("TIME_ORIGIN", "")
        offset = int(origin) / 1000 if re.fullmatch("-?[0-9]{1,12}", origin) else 0.0
        if path:
            found.media[recording] = Media(path, offset)
    if names:
        found.note(f"a take has one video, so these media are not linked: {listed(names)}.")
