// Attaching a video to a take, its offset, and what to say when it cannot be shown.

import { addCommands } from "../core/commands.js";
import { button, h, iconButton, numberInput, setText, setValue } from "../core/dom.js";
import { chooseFiles, VIDEO_FILES } from "../core/files.js";
import { askForText, openMenu } from "../core/overlays.js";
import { currentTake } from "../core/selection.js";
import { send } from "../core/server.js";
import { state, watch } from "../core/store.js";
import { inTurn } from "../core/turns.js";

const MAX_DRIFT_FRAMES = 1.5; // by the take's end; a video's length is known only to a frame
const EVEN_SIZE = '-vf "scale=trunc(iw/2)*2:trunc(ih/2)*2" -pix_fmt yuv420p -g 15';

export const currentVideo = () => state.videos.find(({ take }) => take === currentTake()?.name);

/** The replay's button for giving a take its first video. */
export function attachButton() {
  const element = iconButton("video", "Attach a video", () => openMenu(element, sourceItems()));
  element.classList.add("attach-video");
  watch(["takes", "take", "videos"], () => (element.hidden = !currentTake() || !!currentVideo()));
  return element;
}

function sourceItems() {
  const { canBrowse } = state.project;
  return [
    { label: "Choose a video…", hint: "a copy is kept", action: chooseVideo },
    canBrowse && { label: "Link a video by path…", hint: "no copy", action: askForFile },
    canBrowse && { label: "Find videos in a folder…", hint: "by name", action: askForFolder },
  ];
}

addCommands("Video", () => (currentTake() ? sourceItems() : []), "segment");

const chooseVideo = () => chooseFiles("video", VIDEO_FILES);

function askForFile() {
  const take = currentTake().name;
  askForText({
    title: "Link a video",
    label: "The video's path",
    hint: "On the computer that runs mocapseg.",
    verb: "Link",
    accept: (path) => send("attach_video", { take, path }),
  });
}

function askForFolder() {
  askForText({
    title: "Find videos",
    label: "A folder",
    hint: "Each take that lacks its video gets the one of that name, from this folder or below it.",
    verb: "Find",
    accept: (path) => send("find_videos", { path }),
  });
}

/** The offset with its nudges, and a menu for the rest. */
export function videoBar(video) {
  const setOffset = (offset, takes = [currentTake().name]) =>
    send("set_video_offset", { takes, offset: Number(offset.toFixed(6)) });
  const nudge = (direction) => (event) => {
    const frames = direction * (event.shiftKey ? 10 : 1);
    inTurn(() => currentVideo() && setOffset(currentVideo().offset + frames / currentTake().fps));
  };
  const offset = numberInput((value) => setOffset(value ?? 0), {
    "aria-label": "Video offset",
    title: "The video's time, in seconds, at the take's first frame",
  });
  watch(["takes", "take", "videos"], () =>
    setValue(offset, Number(currentVideo()?.offset.toFixed(3) ?? 0)),
  );
  const items = () => [
    currentVideo().name,
    { label: video.muted ? "Play its sound" : "Mute", action: () => (video.muted = !video.muted) },
    state.videos.length > 1 && {
      label: "Use this offset for all videos",
      action: () => {
        const takes = state.videos.map(({ take }) => take);
        setOffset(currentVideo().offset, takes);
      },
    },
    ...sourceItems(),
    {
      label: "Detach the video",
      action: () => send("attach_video", { take: currentTake().name, path: null }),
    },
  ];
  addCommands("Video", () => (currentVideo() ? items() : []), "segment");
  const more = iconButton("more", "Video options", () => openMenu(more, items()));
  const by = "by one frame of the take; with Shift, ten";
  return h(
    "div.video-bar",
    h("span.hint", "Offset (s)"),
    iconButton("minus", "Lower the offset", nudge(-1), `Show an earlier picture, ${by}`),
    offset,
    iconButton("plus", "Raise the offset", nudge(1), `Show a later picture, ${by}`),
    h("span.spacer"),
    more,
  );
}

/** Poses tracked in a video state no rate, but have a frame for each of the video's. */
export function rateOffer(video) {
  const rate = () => Number((currentTake().frames / video.duration).toFixed(5));
  const drift = ({ frames, fps }) => Math.abs(video.duration * fps - frames);
  const accept = () => send("override", { takes: [currentTake().name], fps: rate() });
  const element = button("", accept, {
    look: "link",
    title: "The take's file states no frame rate. Use this if it was tracked from the whole video.",
  });
  const show = () => {
    const take = currentTake();
    const isKnown = take && !take.fpsStated && Number.isFinite(video.duration);
    element.hidden = !isKnown || drift(take) < MAX_DRIFT_FRAMES;
    if (!element.hidden) setText(element, `Fit the take to the video: ${Number(rate().toFixed(3))} Hz`);
  };
  for (const type of ["durationchange", "emptied"]) video.addEventListener(type, show);
  watch(["takes", "take"], show);
  return element;
}

export function missingNotice({ name, path }, retry) {
  const link = (label, action) => button(label, action, { look: "link" });
  return [
    h("p", { title: path }, h("strong", name), " cannot be found. Has it moved?"),
    state.project.canBrowse && link("Find it in a folder…", askForFolder),
    link("Choose it again…", chooseVideo),
    link("Try again", retry),
  ];
}

export function codecNotice({ name }, video) {
  const hasH264 = video.canPlayType('video/mp4; codecs="avc1.42E01E"');
  const [codec, suffix] = hasH264 ? ["libx264", "mp4"] : ["libvpx-vp9", "webm"];
  // The command is meant to be pasted, so a name that a shell would expand stays out of it.
  const source = /^[\p{L}\p{N}][\p{L}\p{N} ._()+,-]*$/u.test(name) ? name : "VIDEO";
  const target = `${source.replace(/\.\w+$/, "")}.${suffix}`;
  const output = target.toLowerCase() === source.toLowerCase() ? `converted ${target}` : target;
  return [
    h("p", "This browser cannot play ", h("strong", name), ". Convert it, then drop the result:"),
    h("code", `ffmpeg -i "${source}" -c:v ${codec} ${EVEN_SIZE} "${output}"`),
  ];
}
