// The canvas on which the take at the playhead is replayed, and its camera.

import { drag, fill, freshContext, h, swatch } from "../core/dom.js";
import { clamp } from "../core/format.js";
import { behaviorById, segmentAt } from "../core/labels.js";
import { poseAt } from "../core/motion.js";
import { explainOnHover } from "../core/overlays.js";
import { currentTake } from "../core/selection.js";
import { state, update, watch, watchFrames } from "../core/store.js";
import { colors } from "../core/theme.js";
import { placesButton } from "../places/editor.js";
import { currentArena } from "../places/shapes.js";
import { defaultView } from "./figure.js";
import { drawMarkerNames, mappingOffer } from "./mapping.js";
import { individualColor } from "./points.js";
import { drawReplay } from "./replay.js";
import { attachButton } from "./video_controls.js";

const DRAWN_FROM = [
  ...["takes", "take", "frame", "pose", "motionArrivals", "signals", "arenas"],
  ...["tracks", "behaviors", "tiers", "tier", "otherTiers", "isMapping", "mappedPoints"],
];
const [REACH_PIXELS, CLICK_PIXELS] = [12, 4];

export function stage() {
  let [view, markers] = [defaultView(), []];
  const canvas = h("canvas", { role: "img", "aria-label": "Replay" });
  const hint = h("p.stage-hint");
  const redraw = watchFrames("segment", DRAWN_FROM, () => {
    const { take, frame, isMapping: raw } = state;
    const pose = currentTake() && poseAt(take, frame, false, raw);
    // While a piece is on its way the last pose stays, which is calmer than a blank.
    if (currentTake() && !pose) return;
    const { context, width, height } = freshContext(canvas);
    markers = [];
    hint.dataset.text = pose?.figure.flat ? "Scroll to zoom" : "Drag to orbit · scroll to zoom";
    if (!pose) return;
    const shot = { take, frame, view, raw, ...(raw ? { color: colors.neutral } : tierColors()) };
    shot.places = currentArena().places;
    const spots = drawReplay(context, { x: 0, y: 0, width, height }, shot) ?? [];
    markers = spots.flatMap((spot, at) => (spot ? { ...spot, name: pose.figure.names[at] } : []));
    if (raw) drawMarkerNames(context, markers);
  });
  const look = (changes) => {
    view = { ...view, ...changes };
    redraw();
  };
  const markerAt = ({ offsetX, offsetY }) => {
    const distance = ({ x, y }) => Math.hypot(x - offsetX, y - offsetY);
    const near = markers.filter((marker) => distance(marker) < REACH_PIXELS);
    return near.sort((a, b) => distance(a) - distance(b))[0]?.name;
  };
  explainOnHover(
    canvas,
    (event) => (state.isMapping || !currentTake()?.hasBody) && markerAt(event),
  );
  canvas.addEventListener("pointerdown", (down) => {
    const { yaw, pitch } = view;
    const orbit = (move) =>
      look({
        yaw: yaw + (move.clientX - down.clientX) / 90,
        pitch: clamp(pitch + (move.clientY - down.clientY) / 140, -0.1, 1.5),
      });
    drag(down, orbit, (up) => {
      const isClick =
        Math.hypot(up.clientX - down.clientX, up.clientY - down.clientY) < CLICK_PIXELS;
      const name = state.isMapping && isClick && markerAt(up);
      if (name) update({ pickedPoint: { name, at: up.timeStamp } });
    });
  });
  canvas.addEventListener("wheel", (event) => {
    event.preventDefault();
    look({ zoom: clamp(view.zoom * Math.exp(-event.deltaY / 600), 0.3, 4) });
  });
  canvas.addEventListener("dblclick", () => look(defaultView()));
  new ResizeObserver(redraw).observe(canvas);
  watch(["takes", "take"], () => (hint.hidden = currentTake()?.isTable ?? true));
  const empty = h("p.empty", "The chosen take is replayed here.");
  watch(["takes"], () => (empty.hidden = state.takes.length > 0));
  const tools = h("div.stage-tools", mappingOffer(), placesButton(), attachButton());
  return h("div.stage", canvas, hint, individualsKey(), tools, empty);
}

function individualsKey() {
  const element = h("div.stage-key");
  const entry = (name, at) => h("p.row", swatch(individualColor(at)), name);
  watch(["takes", "take"], () => fill(element, currentTake()?.individuals.map(entry)));
  return element;
}

/** Each part of the body has the colour of its tier's behaviour; the current tier comes first. */
function tierColors() {
  const tiers = [state.tier, ...state.tiers.keys()].filter((tier) => state.tiers[tier]);
  const colorOf = (tier) =>
    behaviorById(segmentAt(state.take, state.frame, tier)?.behavior, tier)?.color ?? colors.neutral;
  const partColors = {};
  for (const tier of tiers) {
    for (const part of state.tiers[tier].parts ?? []) partColors[part] ??= colorOf(tier);
  }
  const whole = tiers.find((tier) => !state.tiers[tier].parts);
  const rest = whole === undefined ? colors.neutral : colorOf(whole);
  return { color: colorOf(state.tier), partColors: { rest, ...partColors } };
}
