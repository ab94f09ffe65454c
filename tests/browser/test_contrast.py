"""Errors can be read in the dark theme."""

import re

from tests.browser import controls as ui


def luminance(color):
    shares = [int(part) / 255 for part in re.findall(r"\d+", color)[:3]]
    return sum(w * s**2.2 for w, s in zip((0.2126, 0.7152, 0.0722), shares, strict=True)) + 0.05


def test_an_error_has_enough_contrast_on_dark(page):
    ui.choose(page, "View", "Dark theme")
    page.get_by_label("Add files").set_input_files(
        [{"name": "bad.c3d", "mimeType": "application/octet-stream", "buffer": b"no"}]
    )
    ink, paper = page.get_by_text("no C3D header").evaluate(
        "p => [getComputedStyle(p).color, getComputedStyle(p.closest('.notice')).backgroundColor]"
    )
    assert luminance(ink) / luminance(paper) > 4.5
