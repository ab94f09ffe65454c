"""Fonts for users' names in pictures: our own, and the machine's for the letters that it lacks."""

import unicodedata
from collections.abc import Iterable, Iterator
from functools import cache
from itertools import groupby
from pathlib import Path
from typing import NamedTuple

import matplotlib
from matplotlib import font_manager
from matplotlib.ft2font import FT2Font

from mocap_io.utils.names import listed

_OURS = str(Path(matplotlib.get_data_path(), "fonts/ttf/DejaVuSans.ttf"))
_PLACEHOLDERS = ("lastresort", "unifontsample")  # these have a box for every letter


class Fonts(NamedTuple):
    """The files of the fonts that some texts need, in order, and the letters that none has."""

    paths: tuple[str, ...]
    lacking: str

    @property
    def notes(self) -> list[str]:
        """A warning for the user, if any letter cannot be drawn."""
        return [
            f"No font on this machine can draw {listed(list(self.lacking))}, so they are boxes."
            " Install one, such as Noto's (of emoji, one without colours), or save an SVG."
        ] * bool(self.lacking)

    def families(self) -> list[str]:
        """The fonts' names for Matplotlib, whose own list may be older than the fonts."""
        known = {entry.fname for entry in font_manager.fontManager.ttflist}
        for path in set(self.paths) - known:
            font_manager.fontManager.addfont(path)
        return [FT2Font(path).family_name for path in self.paths]

    def runs(self, text: str) -> Iterator[tuple[str, str]]:
        """Yield the font's file and the letters of each part of `text`."""
        chosen = [_OURS]
        for letter in text:
            # A mark or a joiner belongs with the letter before it.
            first = chosen[-1:] if unicodedata.category(letter) in ("Mn", "Mc", "Cf") else []
            having = (path for path in (*first, *self.paths) if ord(letter) in _letters(path))
            chosen.append(next(having, chosen[-1]))
        for path, pairs in groupby(zip(chosen[1:], text, strict=True), lambda pair: pair[0]):
            yield path, "".join(letter for _, letter in pairs)


def fonts_for(texts: Iterable[str]) -> Fonts:
    """Choose few fonts that between them have the letters of `texts`."""
    letters = set("".join(texts))
    shown = (one for one in letters if one.isprintable() and not "\ufe00" <= one <= "\ufe0f")
    wanted, paths = set(map(ord, shown)) - _letters(_OURS), [_OURS]
    offers = {path: wanted & _read_letters(path) for path in _installed()} if wanted else {}
    while offers := {path: own & wanted for path, own in offers.items() if own & wanted}:
        paths.append(max(offers, key=lambda path: len(offers[path])))
        wanted -= offers[paths[-1]]
    return Fonts(tuple(paths), "".join(map(chr, sorted(wanted))))


@cache
def _installed() -> list[str]:
    """Plain sans-serif faces come first."""

    def oddness(path: str) -> tuple[int, bool, str]:
        name = Path(path).stem.lower()
        styles = ("bold", "italic", "oblique", "light", "thin", "black", "mono", "condensed")
        return sum(style in name for style in styles), "serif" in name, name

    paths = font_manager.findSystemFonts()
    return sorted((p for p in paths if not any(w in p.lower() for w in _PLACEHOLDERS)), key=oddness)


def _read_letters(path: str) -> set[int]:
    """None of a font of coloured pictures, which has no outlines to draw."""
    try:
        font = FT2Font(path)
    except (OSError, RuntimeError):
        return set()
    is_drawable = font.scalable and "color" not in font.family_name.lower()
    return set(font.get_charmap()) if is_drawable else set()


_letters = cache(_read_letters)
