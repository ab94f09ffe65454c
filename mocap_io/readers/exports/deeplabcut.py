"""DeepLabCut's poses, of one animal or several, as CSV and as the HDF5 that pandas writes."""

import math
import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import count, takewhile

import numpy as np

from mocap_io.errors import InputError, NotATakeError
from mocap_io.readers.exports.common import cell, headed_sheet, with_coordinate_unit, zeroed_end
from mocap_io.readers.frame_rate import documented_rate
from mocap_io.readers.hdf5 import Hdf5
from mocap_io.readers.pickled import plain_data
from mocap_io.readers.table.sheet import Sheet
from mocap_io.text.table import Delimited, Table
from mocap_io.utils import limits
from mocap_io.utils.arrays import Floats
from mocap_io.utils.names import SCENERY, distinct

SKELETON_FORMAT = "DeepLabCut bone lengths"
_OF_A_BONE = {"length", "orientation", "likelihood"}
_IMAGE = re.compile(r"\.(png|jpe?g|tiff?|bmp)$", re.IGNORECASE)
# Points that belong to no animal, such as an arena's corners, are filed under this individual.
_NO_ANIMAL = "single"
Label = Sequence[str]  # the scorer, perhaps the individual, the body part and the coordinate


def read_sheets(source: Delimited) -> list[Sheet] | None:
    """A sheet for each animal in a CSV file, or None for another format."""
    titles = [row.cells[0].lower() for row in source.sample[:20]]
    if "bodyparts" not in titles or "coords" not in titles:
        return None
    rows = {title: row.cells for title, row in zip(titles, source.sample, strict=False)}
    labels = [
        ("", cell(rows.get("individuals", []), at), cell(rows["bodyparts"], at), axis)
        for at, axis in enumerate(rows["coords"])
    ]
    first = next((at for at, label in enumerate(labels) if at and label[-1]), len(labels))
    for row in source.sample[titles.index("coords") + 1 :][:1]:
        # The numbered pictures of a time lapse are frames; those picked for training are not.
        is_picked = "likelihood" not in rows["coords"] or "labeled-data" in row.cells[0]
        if is_picked and _IMAGE.search(cell(row.cells, first - 1)):
            raise _single_images(source.name)
    names = ["frame", *[""] * (first - 1), *map(_name, labels[first:])]
    sheet = headed_sheet(
        source,
        names,
        (),
        titles.index("coords") + 1,
        format="DeepLabCut CSV",
        fps=documented_rate(source.text[:2000].partition("scorer")[0]),
        counts_from=0,
    )
    return _by_animal(sheet, labels[first:])


def recognize_skeleton(sheet: Sheet, table: Table) -> Sheet | None:
    """The table that analyzeskeleton writes beside the poses, or None for another format."""
    lines = table.above.splitlines()[:10]
    rows = ({word.strip('" ') for word in line.split(table.delimiter)[1:]} - {""} for line in lines)
    return replace(sheet, format=SKELETON_FORMAT) if _OF_A_BONE in rows else None


def read_hdf5_sheets(file: Hdf5) -> list[Sheet] | None:
    """A sheet for each animal in an HDF5 file, or None for another format."""
    for group in file.groups():
        kind = file.attribute(group, "pandas_type")
        if kind in (b"frame_table", b"frame"):
            index, blocks = (_table_blocks if kind == b"frame_table" else _fixed_blocks)(
                file, group
            )
            labels = [label for own, _ in blocks for label in own]
            if labels and all(len(label) > 1 for label in labels):
                return _hdf5_sheets(file, index, labels, [values for _, values in blocks])
    return None


def _hdf5_sheets(
    file: Hdf5, index: Floats | None, labels: list[Label], blocks: list[Floats]
) -> list[Sheet]:
    if index is None:
        raise _single_images(file.name)
    if any(len(block) != len(index) for block in blocks) or not len(index):
        raise file.damaged()
    limits.check_size(file.name, len(index), columns=len(labels))
    is_skeleton = {label[-1] for label in labels} == _OF_A_BONE
    sheet = Sheet(
        file.name,
        distinct(map(_name, labels)),
        ("",) * len(labels),
        np.hstack(blocks),
        format=SKELETON_FORMAT if is_skeleton else "DeepLabCut HDF5",
        notes=zeroed_end(blocks[-1]),
        counters=(index,) if (index % 1 == 0).all() else (),
        counts_from=0,
    )
    return _by_animal(sheet, labels)


def _single_images(name: str) -> NotATakeError:
    return NotATakeError(
        f"{name}: its rows are single images, not a video's frames. "
        "Use the file that analyze_videos writes."
    )


def _block(file: Hdf5, path: str, field: str = "") -> Floats | None:
    """A block of columns, whose declared size is checked before it is read."""
    frames, *widths = file.shape(path, field) or (0,)
    limits.check_size(file.name, frames, columns=math.prod(widths))
    return file.numbers(path, field)


def _table_blocks(file: Hdf5, group: str) -> tuple[Floats | None, list[tuple[list[Label], Floats]]]:
    """The frame numbers and the columns of pandas' "table" layout, whose labels are pickled."""
    table, blocks = f"{group}/table", []
    for name in takewhile(file.fields(table).__contains__, map("values_block_{}".format, count())):
        labels, values = (
            plain_data(file.attribute(table, f"{name}_kind")),
            _block(file, table, name),
        )
        if not isinstance(labels, list):
            raise file.damaged()
        if values is not None and all(isinstance(label, tuple) for label in labels):
            if values.shape[1:] != (len(labels),):
                raise file.damaged()
            # Animals and body parts may be numbered, and are then stored as integers.
            words = [[str(part) for part in own if isinstance(part, str | int)] for own in labels]
            blocks.append((list[Label](words), values))
    return file.numbers(table, "index"), blocks


def _fixed_blocks(file: Hdf5, group: str) -> tuple[Floats | None, list[tuple[list[Label], Floats]]]:
    """The same for the "fixed" layout, which has each level's words and their codes."""
    blocks = []
    for block in (f"{group}/block{number}" for number in count()):
        if (values := _block(file, f"{block}_values")) is None:
            break
        levels = []
        for level in count():
            if (codes := file.numbers(f"{block}_items_label{level}")) is None:
                break
            words = _level_words(file, f"{block}_items_level{level}")
            if values.shape[1:] != codes.shape or not ((codes >= 0) & (codes < len(words))).all():
                raise file.damaged()
            levels.append([words[int(code)] for code in codes])
        if levels:
            blocks.append((list[Label](zip(*levels, strict=True)), values))
    return file.numbers(f"{group}/axis1"), blocks


def _level_words(file: Hdf5, path: str) -> list[str]:
    if (words := file.strings(path)) or math.prod(file.shape(path)) > limits.COLUMNS:
        return words
    numbers = file.numbers(path)
    return [] if numbers is None else [f"{number:.15g}" for number in numbers.ravel()]


def _individual(label: Label) -> str:
    return label[-3] if len(label) > 3 else ""


def _name(label: Label) -> str:
    return f"{_individual(label)}:{label[-2]}.{label[-1]}".removeprefix(":")


def _by_animal(sheet: Sheet, labels: Sequence[Label]) -> list[Sheet]:
    owners = {_name(label): _individual(label) for label in labels}
    animals = list(dict.fromkeys(owners[name] for name in sheet.names if name in owners))
    if not animals:
        raise InputError(f"{sheet.file}: it holds no body part's positions. Export it again.")
    sheets = []
    for animal in animals:
        own = sheet.with_columns(
            [at for at, name in enumerate(sheet.names) if owners.get(name) == animal]
        )
        own = own.renamed({name: name.removeprefix(f"{animal}:") for name in own.names})
        # Any animal's column may be chosen by the name that it has in the whole file.
        others = {
            old: name.removeprefix(f"{owners[name]}:")
            for old, name in sheet.aliases.items()
            if name in owners
        }
        subject = SCENERY if animal == _NO_ANIMAL and len(animals) > 1 else animal
        sheets.append(replace(with_coordinate_unit(own), subject=subject, aliases=others))
    return sheets
