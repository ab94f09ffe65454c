"""Remake the pictures of the README and the guide: `python -m assets.make_pictures`.

They are screenshots of the real page in Chromium, on generated motion.
"""

import io
import tempfile
from pathlib import Path

from PIL import Image
from playwright.sync_api import Locator, Page, expect

from engine import Project, Settings, segment
from engine.run import precompile
from mocap_io.demo import demo_session, limb_session, walk_session
from mocap_io.labels import frame_labels
from tests.benchmarks.labelling import Labeler
from tests.browser import controls as ui
from tests.browser import labeling, mice
from tests.browser.harness import Server, Tabs, chromium

HERE = Path(__file__).parent
FILM_SIZE, FILM_WIDTH = (1280, 720), 960
REPLAY_FPS, REPLAY_SHOTS = 10, 6
FILMED_ANSWERS, TYPED_ON_FILM = 10, 2
STILL_ANSWERS = 9
SETTLE_MS = 400


class Demo:
    """The page on the demo, whose generated labels say where each exercise is."""

    def __init__(self, page: Page) -> None:
        self.page = page
        takes, self.labels = demo_session()
        self.frames, self.fps = takes[0].frames, takes[0].fps
        truth = {take.name: frame_labels(self.labels, take.name, take.frames) for take in takes}
        self.labeler = Labeler(page, takes, truth)
        ui.button(page, "Play").click()

    def capture(self, part: Locator | None = None) -> Image.Image:
        self.page.wait_for_timeout(SETTLE_MS)
        return Image.open(io.BytesIO((part or self.page).screenshot())).convert("RGB")

    def save(self, name: str, part: Locator | None = None) -> None:
        """Few colours keep the file small."""
        picture = self.capture(part).quantize(255, dither=Image.Dither.NONE)
        picture.save(HERE / f"{name}.png", optimize=True)

    def select(self, exercise: str) -> int:
        """Click the exercise's first segment and halt the replay; returns the frame clicked."""
        row = self.labels[self.labels["label"] == exercise].iloc[0]
        frame = int(row["start_frame"] + row["end_frame"]) // 2
        self.page.mouse.click(*ui.point(self.page, row["recording"], frame / self.frames))
        ui.button(self.page, "Play").click()
        self.seek(frame)
        return frame

    def seek(self, frame: int) -> None:
        labeling.seek(self.page, frame + 1)
        self.page.mouse.move(0, 0)

    def name(self, exercise: str) -> None:
        self.select(exercise)
        self.page.keyboard.type(f"r{exercise}\n")
        expect(ui.button(self.page, exercise)).to_be_visible()

    def name_all(self) -> None:
        for exercise in self.labels["label"].unique():
            self.name(exercise)
        self.page.keyboard.press("Escape")

    def run(self) -> None:
        ui.button(self.page, "Run").click()
        expect(ui.status(self.page)).to_contain_text("Finished")


def stills(demo: Demo) -> None:
    page = demo.page
    demo.run()
    demo.select("Jumping jacks")
    page.keyboard.press("Escape")
    demo.save("screenshot")

    ui.button(page, "Remove the reference labels").click()
    demo.name_all()
    ui.open_view(page, "Behaviours")
    page.mouse.move(0, 0)
    page.wait_for_timeout(2000)
    demo.save("behaviours", page.get_by_role("tabpanel", name="Behaviours"))

    ui.open_view(page, "Diagnostics")
    expect(page.locator(".bk-Figure")).to_have_count(6)
    page.wait_for_timeout(2000)
    demo.save("diagnostics", page.get_by_role("tabpanel", name="Diagnostics"))


def film(demo: Demo) -> None:
    """The labelling loop from nothing. The playhead is set for each picture, so none is missed."""
    page, labeler, shots = demo.page, demo.labeler, list[tuple[Image.Image, float]]()
    ui.choose(page, "View", "Sidebar")
    shots.append((demo.capture(), 0.8))
    page.keyboard.press("n")
    for answer in range(FILMED_ANSWERS):
        take, start, stop = labeler.question()
        page.keyboard.press("Space")
        for frame in range(start, stop, round(demo.fps / REPLAY_FPS))[:REPLAY_SHOTS]:
            demo.seek(frame)
            shots.append((demo.capture(), 1 / REPLAY_FPS))
        if answer == STILL_ANSWERS:
            demo.save("correcting", page.get_by_role("region", name="Bars"))
        if answer < TYPED_ON_FILM:
            page.keyboard.type(f"b{labeler.truth[take][(start + stop) // 2]}")
            shots.append((demo.capture(), 0.7))
            page.keyboard.press("Escape")
        labeler.answer()
    page.keyboard.press("Space")
    shots.append((demo.capture(), 2.5))
    ui.button(page, "Show the sidebar").click()
    write_gif(shots, HERE / "demo.gif")


def write_tiered_project(path: Path) -> None:
    """Fit the arms and the legs apart, and name each behaviour after what it mostly covers."""
    takes, truth = limb_session(takes=4, seconds=40)
    project = Project(takes, Settings(channels="arms"), tier="arms")
    project.add_tier("legs", "legs")
    for name in project.tiers:
        tier = project.tier(name)
        tier.set_fit(segment(takes, channels=name))
        for row in truth[truth["tier"] == name].drop_duplicates("label").itertuples():
            middle = (row.start_frame + row.end_frame) // 2
            tier.rename(tier.segment_at(row.recording, middle).behavior, row.label)
    project.save_as(path)


def tiers(demo: Demo, path: Path) -> None:
    ui.drop(demo.page, path)
    expect(ui.takes(demo.page)).to_have_count(8)
    demo.seek(500)
    demo.save("tiers", demo.page.get_by_role("tabpanel", name="Segment"))


def walks(demo: Demo, folder: Path) -> None:
    takes, truth = walk_session()
    project, page = Project(takes), demo.page
    project.import_annotations(truth)
    page.goto(
        f"{page.url.partition('?')[0]}?project={project.save_copy(folder / 'walks.mocapseg')}"
    )
    page.get_by_role("tab", name="Explore").click()
    ui.button(page, "Curves").click()
    page.get_by_label("A mean for each").select_option("gait and side")
    page.wait_for_function(
        "[...Bokeh.index.all_views()].some(view => view.model.items?.length === 4)", polling=200
    )
    demo.save("curves", page.locator(".card.chart:visible"))


def animals(page: Page, folder: Path) -> None:
    """The upper part of the page, beside the sidebar, at each step of the guide."""
    heights = {"labels": 600, "groups": 400}

    def look(step: str) -> None:
        page.mouse.move(0, 0)
        page.wait_for_timeout(2000)
        picture = Image.open(io.BytesIO(page.screenshot())).convert("RGB")
        picture = picture.crop((238, 52, picture.width, 52 + heights[step]))
        picture.quantize(255, dither=Image.Dither.NONE).save(
            HERE / f"mice-{step}.png", optimize=True
        )

    mice.follow_the_guide(page, mice.write_study(folder)[0], look)


def write_gif(shots: list[tuple[Image.Image, float]], path: Path) -> None:
    """With one palette and no dithering, each picture stores only what has changed."""
    size = FILM_WIDTH, FILM_WIDTH * FILM_SIZE[1] // FILM_SIZE[0]
    pictures = [picture.resize(size, Image.Resampling.LANCZOS) for picture, _ in shots]
    samples = pictures[::-8]
    sheet = Image.new("RGB", (size[0], size[1] * len(samples)))
    for at, picture in enumerate(samples):
        sheet.paste(picture, (0, at * size[1]))
    palette = sheet.quantize(255, Image.Quantize.FASTOCTREE)
    first, *rest = (each.quantize(palette=palette, dither=Image.Dither.NONE) for each in pictures)
    durations = [round(1000 * seconds) for _, seconds in shots]
    first.save(path, save_all=True, append_images=rest, duration=durations, loop=0, optimize=True)


def main() -> None:
    precompile.load_kernels()
    with chromium() as browser, tempfile.TemporaryDirectory() as folder:
        tabs = Tabs(browser)
        with Server(Path(folder), serve=[], environment={"MOCAPSEG_HOME": folder}) as server:
            film(Demo(tabs.open(server.url, FILM_SIZE)))
            stills(Demo(tabs.open(server.url)))
            write_tiered_project(path := Path(folder, "limbs.mocapseg"))
            tiers(Demo(tabs.open(server.url, FILM_SIZE)), path)
            walks(Demo(tabs.open(server.url, FILM_SIZE)), Path(folder))

            animals(tabs.open(server.url), Path(folder, "mice"))
            tabs.close()
    if tabs.problems:
        raise SystemExit("\n".join(tabs.problems))


if __name__ == "__main__":
    main()
