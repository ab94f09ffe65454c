// A take's video, kept in step with the playhead. While it plays, it is the playhead's clock.

import { fill, freshContext, h } from "../core/dom.js";
import { currentTake, followClock } from "../core/selection.js";
import { fileUrl, request } from "../core/server.js";
import { state, watch } from "../core/store.js";
import { currentArena, drawPlaces, pictureSize, videoView } from "../places/shapes.js";
import { codecNotice, currentVideo, missingNotice, rateOffer, videoBar } from "./video_controls.js";

// Containers round a frame's time to a millisecond, so its exact start may show the one before.
const INTO_FRAME_SECONDS = 0.002;

export function videoPane() {
  const video = h("video", { "aria-label": "Video", playsinline: true, preload: "auto" });
  video.muted = true;
  const [notice, outside] = [h("div.video-notice"), h("p.video-outside", "No video at this time")];
  const screen = h("div.video-screen", video, placesOver(video), outside, notice);
  const element = h("div.video", screen, videoBar(video), rateOffer(video));
  const showNotice = (content) => {
    fill(notice, content);
    notice.hidden = !content;
  };
  const follow = followPlayhead(video, outside);

  let wanted = null;
  const load = async () => {
    const [key, attached] = [wanted, currentVideo()];
    const isThere = await canBeServed(attached);
    if (key !== wanted) return;
    showNotice(!isThere && missingNotice(attached, load));
    if (isThere) video.src = `${fileUrl("video", attached.take)}?v=${Date.now()}`;
  };
  const explainFailure = async () => {
    const [key, attached] = [wanted, currentVideo()];
    const isThere = attached && (await canBeServed(attached));
    if (!attached || key !== wanted || !state.connected) return;
    unload(video);
    showNotice(isThere ? codecNotice(attached, video) : missingNotice(attached, load));
  };
  video.addEventListener("error", explainFailure);
  // A browser that knows only the sound's codec reports no error, and shows nothing.
  video.addEventListener("loadedmetadata", () => (video.videoWidth ? follow() : explainFailure()));
  watch(["takes", "take", "videos"], () => {
    const attached = currentVideo();
    const key = attached ? JSON.stringify([attached.take, attached.path]) : null;
    element.hidden = !attached;
    if (key === wanted) return;
    wanted = key;
    unload(video);
    showNotice(null);
    if (attached) load();
  });
  return element;
}

/** The take's points and zones, if it was tracked in this video. */
function placesOver(video) {
  const canvas = h("canvas.video-places");
  const redraw = () => {
    const { context, ...box } = freshContext(canvas);
    const size = currentTake() && pictureSize(currentTake(), video);
    if (size) drawPlaces(context, currentArena().places, videoView(video, size, box).project);
  };
  for (const type of ["loadedmetadata", "emptied"]) video.addEventListener(type, redraw);
  new ResizeObserver(redraw).observe(canvas);
  watch(["takes", "take", "arenas"], redraw);
  return canvas;
}

const canBeServed = ({ take }) =>
  request("check_video", { take }).then(
    () => true,
    () => false,
  );

function unload(video) {
  video.removeAttribute("src");
  video.load();
}

/** Make `video` show the playhead's frame. Returns the function that does so. */
function followPlayhead(video, outside) {
  let given = null; // {frame, offset}: where the playing video last put the playhead
  let sought = null;
  const timeOf = (frame) => frame / currentTake().fps + currentVideo().offset + INTO_FRAME_SECONDS;
  const isLoaded = () => Boolean(currentVideo()) && video.readyState >= video.HAVE_METADATA;
  const isRunning = () => state.playing && state.tab === "segment";
  const covers = (time) => time >= 0 && time < video.duration;
  const hasJumped = () =>
    Math.abs(state.frame - given.frame) >= 1 || given.offset !== currentVideo().offset;
  const halt = () => {
    if (given) sought = null;
    given = null;
    video.pause();
  };

  const showFrame = () => {
    const time = isLoaded() ? timeOf(Math.floor(state.frame)) : null;
    outside.hidden = time === null || covers(time);
    if (!isRunning() || time === null || (given && hasJumped() && !covers(time))) halt();
    if (given && hasJumped()) {
      video.currentTime = timeOf(state.frame);
      given = { frame: state.frame, offset: currentVideo().offset };
    }
    // A drag asks for frames faster than they are decoded, so each seek is left to finish.
    if (time === null || given || video.seeking || time === sought || !covers(time)) return;
    video.currentTime = sought = time;
  };
  video.addEventListener("seeked", showFrame);
  video.addEventListener("emptied", () => (given = sought = null));
  watch(["takes", "take", "videos", "frame", "playing", "tab"], showFrame);

  followClock(() => {
    if (!isLoaded() || !covers(timeOf(state.frame))) {
      halt();
      return null;
    }
    const { offset } = currentVideo();
    if (!given) video.currentTime = timeOf(state.frame);
    if (video.playbackRate !== state.speed) video.playbackRate = state.speed;
    // A browser may refuse to start with sound, and a pause may interrupt the start.
    if (video.paused && !video.ended)
      video.play().catch(({ name }) => (video.muted ||= name !== "AbortError"));
    const reached = (video.currentTime - offset - INTO_FRAME_SECONDS) * currentTake().fps;
    given = { frame: Math.max(reached, state.frame + Number(video.ended)), offset };
    return given.frame;
  });
  return showFrame;
}
