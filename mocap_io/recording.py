"""One take, whatever format it came from."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from html import escape

from mocap_io.utils.arrays import Floats
from mocap_io.utils.names import listed

_NAMES_SHOWN = 12


@dataclass(frozen=True, eq=False)
class Recording:
    """One take. Every field is an array or plain data, so a recording can be stored whole.

    Attributes:
        name: the take's name, which is its file's stem unless that would be ambiguous.
        fps: frames a second.
        points: (frames, points, 3) float32 with Y up, NaN in gaps. They are in metres, unless
            `units` is `px`, `normalized` or `arbitrary`. A table without coordinates has none.
        point_names, column_names: one for each point, and one for each column.
        columns: (frames, columns) named channels: a skeleton's joint angles or a table's columns.
        bones: pairs of indices into `points`.
        landmarks: for each body landmark found, the points whose mean it is.
        format: the name of the file's format, such as `C3D` or `DeepLabCut CSV`.
        units, up_axis: what the file was taken to use, before conversion.
        fps_stated: false where the file gives no rate, so that `fps` is assumed or the user's.
        first_frame: the capture's number for the file's first frame. Labels still count from 1.
        source: where the file was read from, if anywhere.
        checksums: by file name, the SHA-256 that each of its files had when it was read.
        notes: a sentence for each thing that was assumed, repaired or left out.
        planar: true for 2-D poses, whose points have x to the right, y up and z zero.
        column_units: one for each column, such as `deg` or `m`; empty where none is known.
        extra_columns: (frames,) columns that are not motion, such as likelihoods, by name. They
            are analysed only if the user names them.
        aliases: other names by which a column, or a point's `name.x`, may be chosen.
        individuals: in a take that keeps several animals or people together, the indices of each
            one's points, which are named `who:point`. Other points, such as objects, are nobody's.
        skeleton: the text of an AMC take's ASF file.
    """

    name: str
    fps: float
    points: Floats = field(repr=False)
    point_names: tuple[str, ...] = field(repr=False)
    columns: Floats = field(repr=False)
    column_names: tuple[str, ...] = field(repr=False)
    bones: tuple[tuple[int, int], ...] = field(default=(), repr=False)
    landmarks: Mapping[str, tuple[int, ...]] = field(default_factory=dict, repr=False)
    format: str = ""
    units: str = "m"
    up_axis: str = "y"
    fps_stated: bool = True
    first_frame: int = 1
    source: str = ""
    notes: tuple[str, ...] = ()
    planar: bool = False
    column_units: tuple[str, ...] = field(default=(), repr=False)
    extra_columns: Mapping[str, Floats] = field(default_factory=dict, repr=False)
    aliases: Mapping[str, str] = field(default_factory=dict, repr=False)
    individuals: Mapping[str, tuple[int, ...]] = field(default_factory=dict, repr=False)
    skeleton: str = field(default="", repr=False)
    checksums: Mapping[str, str] = field(default_factory=dict, repr=False)

    @property
    def frames(self) -> int:
        """The number of frames."""
        return len(self.points)

    @property
    def seconds(self) -> float:
        """The take's length in seconds."""
        return self.frames / self.fps

    def _repr_html_(self) -> str:
        """A table of facts, for notebooks."""
        layout = f"{self.units}, {'2-D' if self.planar else f'{self.up_axis.upper()} up'}"
        facts = {
            "Format": self.format,
            "Length": f"{self.seconds:.2f} s: {self.frames:,} frames at {self.fps:g} a second",
            "The file's units": layout if self.point_names else "",
        }
        lists = (self.point_names, tuple(self.landmarks), self.column_names)
        for title, names in zip(("Points", "Landmarks", "Columns"), lists, strict=True):
            facts[title] = f"{len(names)}: {listed(names, _NAMES_SHOWN)}" if names else ""
        rows = [*facts.items(), *(("Note", note) for note in self.notes)]
        left = 'style="text-align: left"'
        cells = "".join(
            f"<tr><th {left}>{escape(title)}</th><td {left}>{escape(text)}</td></tr>"
            for title, text in rows
            if text
        )
        # The classes keep MathJax from reading a name with dollar signs as a formula.
        return (
            '<table class="tex2jax_ignore mathjax_ignore">'
            f"<caption {left}><b>{escape(self.name)}</b></caption>{cells}</table>"
        )
