"""A behaviour's replay as a looping GIF, which every slide program plays."""

import io
from collections.abc import Sequence

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from engine.export.clip_drawing import channel_lines, flat_figure, middle_frames, visible_lines
from engine.export.fonts import Fonts, fonts_for
from engine.export.labeled_takes import Behavior, LabeledTakes
from mocap_io.recording import Recording

MAX_SECONDS = 6.0
PICTURES_PER_SECOND = 20  # a GIF counts time in hundredths of a second
SIDE, HEADING, CAPTION = 320, 52, 36  # pixels
OVERSAMPLING = 2  # Pillow's lines have hard edges, so they are drawn larger and shrunk
MAX_LETTERS = 70
PAPER, INK = "#ffffff", "#1c2330"


class _Replay:
    """One stretch of a take, drawn as coverage from 0 to 255."""

    def __init__(self, recording: Recording, start: int, stop: int) -> None:
        frames = middle_frames(recording, start, stop, MAX_SECONDS)
        self.pictures = max(round(len(frames) / recording.fps * PICTURES_PER_SECOND), 1)
        self._has_points = bool(recording.point_names)
        if self._has_points:
            self._points, self._pairs = flat_figure(recording, frames)
        else:
            self._channels = channel_lines(recording.columns[frames.start : frames.stop])

    def draw(self, picture: int) -> Image.Image:
        side, progress = SIDE * OVERSAMPLING, picture % self.pictures / self.pictures
        image = Image.new("L", (side, side))
        pen = ImageDraw.Draw(image)
        if self._has_points:
            points = side * self._points[int(progress * len(self._points))]
            for x, y, u, v in visible_lines(points, self._pairs).tolist():
                pen.line((x, y, u, v), 255, 11)
                for across, down in ((x, y), (u, v)):
                    pen.ellipse((across - 6, down - 6, across + 6, down + 6), 255)
        else:
            for line in self._channels:
                pen.line((side * (0.05 + 0.9 * line)).ravel().tolist(), 255, 4)
            cursor = side * (0.05 + 0.9 * progress)
            pen.line((cursor, 0.04 * side, cursor, 0.96 * side), 150, 4)
        return image.reduce(OVERSAMPLING)


def replay_gif(
    labeled: LabeledTakes,
    behavior: Behavior,
    stretches: Sequence[tuple[str, int, int]],
    notes: list[str],
) -> bytes:
    """Animate each (take, start, stop) side by side, under the behaviour's name."""
    replays = [_Replay(labeled.recording(take), start, stop) for take, start, stop in stretches]
    captions = [f"{take}, {at / labeled.recording(take).fps:.1f} s" for take, at, _ in stretches]
    fonts = fonts_for([behavior.label, *captions])
    notes += fonts.notes
    text = Image.new("L", (SIDE * len(replays), HEADING + SIDE + CAPTION))
    _write(text, behavior.label, fonts, (text.width / 2, HEADING / 2), 26, text.width)
    for at, caption in enumerate(captions):
        middle = (SIDE * (at + 0.5), HEADING + SIDE + CAPTION / 2)
        _write(text, caption, fonts, middle, 15, SIDE)
    # The palette fades from the paper to the behaviour's colour, and then again to the ink.
    shades = [np.linspace(_rgb(PAPER), _rgb(color), 16) for color in (behavior.color, INK)]
    palette = np.vstack(shades).round().astype(np.uint8).tobytes()
    background, pictures = text.point(lambda level: level // 16 and 16 + level // 16), []
    for picture in range(max(replay.pictures for replay in replays)):
        image = background.copy()
        for at, replay in enumerate(replays):
            image.paste(replay.draw(picture).point(lambda level: level // 16), (SIDE * at, HEADING))
        image.putpalette(palette)
        pictures.append(image)
    file, milliseconds = io.BytesIO(), 1000 // PICTURES_PER_SECOND
    options = {"duration": milliseconds, "loop": 0, "optimize": False}
    pictures[0].save(file, "GIF", save_all=True, append_images=pictures[1:], **options)
    return file.getvalue()


def _write(
    image: Image.Image, text: str, fonts: Fonts, middle: tuple[float, float], size: int, width: int
) -> None:
    """A text that is too wide is made smaller."""
    text = (
        text
        if len(text) <= MAX_LETTERS
        else f"{text[: MAX_LETTERS // 2]}…{text[-MAX_LETTERS // 2 :]}"
    )
    runs = [(ImageFont.truetype(path, 2 * size), run) for path, run in fonts.runs(text)]
    line = Image.new("L", (int(sum(font.getlength(run) for font, run in runs)) + 4, 4 * size))
    left = 2.0
    for font, run in runs:
        ImageDraw.Draw(line).text((left, 2.7 * size), run, 255, font, anchor="ls")
        left += font.getlength(run)
    line.thumbnail((width - 16, 2 * size), Image.Resampling.LANCZOS)
    image.paste(line, (int(middle[0] - line.width / 2), int(middle[1] - line.height / 2)))


def _rgb(color: str) -> list[int]:
    return list(bytes.fromhex(color[1:]))
