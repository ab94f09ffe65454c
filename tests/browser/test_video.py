"""A generated video that shows its frame number, beside the replay."""

import shlex
import shutil
import subprocess

import numpy as np
import pytest
from playwright.sync_api import expect

from engine import Project
from mocap_io.demo import demo_session
from mocap_io.loading import load
from mocap_io.recording import Recording
from mocap_io.writers import with_markers, write_c3d
from tests.browser import controls as ui
from tests.browser.harness import Server, wait_until_ready
from tests.support import unavailable

VIDEO_FPS, TAKE_FPS, BITS, STRIPE = 25, 60, 8, 16

# The frame number of the picture, and the one at the playhead, read in one go.
READ = f"""(video) => {{
    if (video.seeking || video.readyState < 2) return null;
    const pen = new OffscreenCanvas({BITS}, 1).getContext("2d");
    pen.imageSmoothingEnabled = false;
    pen.drawImage(video, 0, 0, {BITS}, 1);
    const stripes = pen.getImageData(0, 0, {BITS}, 1).data.filter((_, at) => at % 4 === 0);
    const text = video.getRootNode().querySelector("[aria-label='Frame at the playhead']");
    const shown = [...stripes].reduce((sum, level, bit) => sum + ((level > 127) << bit), 0);
    return [shown, Number(text.textContent.split(" ")[1]) - 1];
}}"""
RECORD = f"""async ([video, count]) => {{
    const pairs = [];
    while (pairs.length < count) {{
        await new Promise(requestAnimationFrame);
        const pair = ({READ})(video);
        if (pair && pair[1] !== pairs.at(-1)?.[1]) pairs.push(pair);
    }}
    return pairs;
}}"""


def write_video(path, codec="libvpx", seconds=8):
    """Each frame shows its number in binary, as stripes."""
    if not shutil.which("ffmpeg"):
        unavailable("ffmpeg is not on the PATH")
    bits = np.arange(seconds * VIDEO_FPS)[:, None] >> np.arange(BITS) & 1
    frames = (255 * bits).astype(np.uint8).repeat(STRIPE, axis=1)[:, None].repeat(96, axis=1)
    source = f"-f rawvideo -pix_fmt gray -s {BITS * STRIPE}x96 -r {VIDEO_FPS} -i -"
    command = f"ffmpeg -v error -y {source} -c:v {codec} -pix_fmt yuv420p -g 25"
    subprocess.run([*command.split(), path], input=frames.tobytes(), check=True)
    return path


@pytest.fixture
def take(tmp_path):
    (motion,), _ = demo_session(takes=1, seconds=6, fps=TAKE_FPS)
    (tmp_path / "takes").mkdir()
    return write_c3d(with_markers(motion), tmp_path / "takes" / "walk.c3d")


def wait_for_picture(page, picture, frame):
    page.wait_for_function(
        f"([video, wanted]) => String(({READ})(video)) === String(wanted)",
        arg=[page.locator("video").element_handle(), [picture, frame]],
    )


def seek(page, frame):
    page.get_by_role("slider", name="Playhead").fill(str(frame))
    page.get_by_role("slider", name="Playhead").blur()


def halt(page):
    if ui.button(page, "Play").get_attribute("aria-pressed") == "true":
        ui.button(page, "Play").click()
    expect(ui.button(page, "Play")).to_have_attribute("aria-pressed", "false")


def test_the_video_follows_steps_offset_loops_and_speed(page, take, tmp_path):
    expect(page.locator("video")).to_be_hidden()
    ui.drop(page, take, write_video(tmp_path / "walk.webm"))
    expect(page.locator("video")).to_be_visible()
    halt(page)
    seek(page, 119)
    wait_for_picture(page, 49, 119)
    page.keyboard.press("ArrowRight")
    wait_for_picture(page, 50, 120)
    address = page.locator("video").evaluate("video => video.src")
    part = page.request.get(address, headers={"Range": "bytes=10-29"})
    assert (part.status, part.body()) == (206, (tmp_path / "walk.webm").read_bytes()[10:30])

    ui.fill(page, "Video offset", -3)
    expect(page.get_by_text("No video at this time")).to_be_visible()
    ui.fill(page, "Video offset", 1)
    wait_for_picture(page, 75, 120)
    ui.button(page, "Lower the offset").click()
    wait_for_picture(page, 74, 120)
    ui.button(page, "Raise the offset").click()
    wait_for_picture(page, 75, 120)

    page.keyboard.press("i")
    seek(page, 149)
    page.keyboard.press("o")
    ui.button(page, "Play").click()
    for speed in (1, 0.25):
        page.get_by_label("Speed").select_option(str(speed))
        video = page.locator("video").element_handle()
        pictures, frames = np.transpose(page.evaluate(RECORD, [video, 45]))
        assert video.evaluate("video => video.playbackRate") == speed
        assert (frames.min() >= 120, frames.max() < 150) == (True, True)
        assert (np.diff(frames) < 0).any()
        # On a busy machine the browser drops a picture now and then.
        errors = np.abs(pictures - (frames * VIDEO_FPS // TAKE_FPS + VIDEO_FPS))
        assert np.mean(errors <= 1) >= 0.8, errors
    halt(page)

    page.reload()
    wait_until_ready(page)
    halt(page)
    seek(page, 60)
    wait_for_picture(page, 50, 60)


def test_a_missing_codec_and_a_moved_video_say_what_to_do(page, take, tmp_path):
    old = write_video(take.with_suffix(".avi"), "mpeg4", seconds=2)
    ui.choose(page, "Project", "Open by path")
    ui.fill(page, "A take, a folder of takes or a project", take)
    expect(page.get_by_text("This browser cannot play walk.avi")).to_be_visible()
    command = page.locator(".video-notice code").inner_text()
    subprocess.run(shlex.split(command), cwd=old.parent, check=True, capture_output=True)

    old.unlink()
    old.parent.rename(tmp_path / "moved")
    page.reload()
    expect(page.get_by_text("walk.avi cannot be found")).to_be_visible()
    ui.button(page, "Find it in a folder…").click()
    ui.fill(page, "A folder", tmp_path)
    halt(page)
    seek(page, 60)
    wait_for_picture(page, 25, 60)
    ui.choose(page, "Video options", "Detach the video")
    ui.image(page, "Replay").hover()
    expect(ui.button(page, "Attach a video")).to_be_visible()


def test_poses_with_no_frame_rate_take_the_videos(page, tmp_path):
    rows = [f"{at},{at},10,{at + 20},15,{at + 40},10" for at in range(2 * VIDEO_FPS)]
    header = "frame,nose_x,nose_y,back_x,back_y,tail_x,tail_y"
    (tmp_path / "mouse.csv").write_text("\n".join([header, *rows]))
    ui.drop(page, tmp_path / "mouse.csv", write_video(tmp_path / "mouse.webm", seconds=2))
    expect(page.get_by_role("dialog").get_by_label("Frames a second")).to_have_value("25")
    ui.button(page, "Later").click()
    ui.button(page, "Fit the take to the video: 25 Hz").click()
    expect(page.get_by_text("is assumed for")).to_be_hidden()
    halt(page)
    seek(page, 37)
    wait_for_picture(page, 37, 37)


def test_a_rate_that_is_one_percent_off_can_be_fitted_to_the_video(tabs, server, take, tmp_path):
    (poses,) = load(take)
    points = poses.points[np.arange(198) % poses.frames]
    poses = Recording(
        "walk", VIDEO_FPS, points, poses.point_names, np.zeros((198, 0)), (), fps_stated=False
    )
    project = Project([poses])
    project.set_video("walk", write_video(tmp_path / "walk.webm", seconds=8))
    page = tabs.open(f"{server.url}app?project={project.save_copy(tmp_path / 'poses')}")
    ui.button(page, "Fit the take to the video: 24.75 Hz").click()
    expect(page.get_by_text("Fit the take to the video")).to_be_hidden()


def test_a_guest_sees_shared_videos_and_none_that_an_upload_names(tabs, browser, take, tmp_path):
    write_video(take.with_suffix(".webm"), seconds=2)
    project = Project(load(take))
    project.set_video("walk", write_video(tmp_path / "private.webm", seconds=2))
    upload = project.save_copy(tmp_path / "upload.mocapseg")
    arguments = [take, "--share", "--address", "127.0.0.1"]
    with Server(tmp_path, serve=arguments, environment={"MOCAPSEG_PASSWORD": "word"}) as server:
        page = tabs.open(server.url, wait=False)
        page.get_by_label("Your name").fill("guest")
        ui.fill(page, "Password", "word")
        wait_until_ready(page)
        halt(page)
        seek(page, 60)
        wait_for_picture(page, 25, 60)
        address = page.locator("video").evaluate("video => video.src")
        with browser.new_context() as signed_out:
            assert signed_out.request.get(address).status == 403
            other = {"username": "other", "password": "word"}
            assert signed_out.request.post(f"{server.url}login", form=other).ok
            assert signed_out.request.get(address).status == 404
        assert page.request.get(address).status == 200

        ui.drop(page, upload)
        expect(page.get_by_text("private.webm cannot be found")).to_be_visible()
        assert page.request.get(address).status == 404
        page.goto("about:blank")
