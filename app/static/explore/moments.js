// Beside the motion map: the pose under the pointer, and a replay of the lassoed moments.

import { button, fill, freshContext, h, setText } from "../core/dom.js";
import { clock, count } from "../core/format.js";
import { behaviorById, segmentAt } from "../core/labels.js";
import { askForText, menuButton } from "../core/overlays.js";
import { clearSelection, selectRange, selectSegment, takeIndex } from "../core/selection.js";
import { onEvent, send } from "../core/server.js";
import { state, update, watch, watchFrames } from "../core/store.js";
import { colors } from "../core/theme.js";
import { defaultView } from "../player/figure.js";
import { drawReplay } from "../player/replay.js";
import { describeChange } from "../segment/loop/progress.js";

const BRIDGE_SECONDS = 0.25; // a lasso's edge cuts through bouts, and would leave them full of holes
const ADVICE =
  "Each dot is a moment, and alike moments lie together. Point at one to see it. " +
  "Draw around some to replay or name them.";

let pointed = null; // {name, frame}
let lassoed = []; // {name, start, stop}, longest first
let playing = { at: 0, seconds: 0 };
let mapSource = null;

export function momentsCard() {
  const canvas = h("canvas", { role: "img", "aria-label": "The pose at the chosen moment" });
  const [heading, place, summary] = [h("h2.clipped"), h("p.hint.clipped"), h("p.hint")];
  const actions = h(
    "div.actions",
    menuButton("Name these", namingItems, { look: "primary" }),
    button("Next", () => (playing = { at: (playing.at + 1) % lassoed.length, seconds: 0 })),
    button("Show on bars", showOnBars),
    button("Clear", clearLasso),
  );
  let previous = 0;
  const draw = () => {
    if (state.exploreView !== "motion_map") return;
    const now = performance.now();
    if (!pointed) advance(Math.min(now - previous, 250) / 1000);
    previous = now;
    const { context, width, height } = freshContext(canvas);
    const { take, frame } = shownMoment();
    if (!state.takes[take]) return;
    const behavior = behaviorById(segmentAt(take, frame)?.behavior);
    const look = { color: behavior?.color ?? colors.neutral, view: defaultView(), coarse: true };
    drawReplay(context, { x: 0, y: 0, width, height }, { take, frame, ...look });
    setText(heading, behavior?.name ?? "No label");
    setText(place, `${state.takes[take].name} · ${clock(frame / state.takes[take].fps, 1)}`);
    if (lassoed.length && !pointed) redraw();
  };
  const keys = ["exploreView", "motionArrivals", "tracks", "behaviors", "take", "frame"];
  const redraw = watchFrames("explore", keys, draw);
  const showLasso = (stretches) => {
    [lassoed, playing] = [stretches, { at: 0, seconds: 0 }];
    actions.hidden = !lassoed.length;
    setText(summary, lassoed.length ? describe(lassoed) : ADVICE);
    redraw();
  };
  addEventListener("explore-moments", ({ detail: { kind, source, names, indices } }) => {
    mapSource = source;
    if (kind === "lasso") showLasso(stretchesOf(source.data, names, indices));
    else if (kind === "tap") choosePointed();
    else pointed = kind === "point" ? momentOf(source.data, names, indices.at(-1)) : null;
    redraw();
  });
  onEvent("explore_new_map", () => showLasso([]));
  watch(["takes"], () => showLasso([]));
  new ResizeObserver(redraw).observe(canvas);
  const about = h("div.about", outcome(), summary, actions);
  return h("section.card.moments", h("header", heading, place), h("div.plot", canvas), about);
}

/** What naming the lasso did, and what propagation then made of it. */
function outcome() {
  const element = h("p", { role: "status", "aria-label": "Outcome" });
  watch(["namedMoments", "isPropagating", "propagated", "project"], () => {
    const { seconds, kept, edit, overwrite } = state.namedMoments ?? {};
    element.hidden = !state.namedMoments || edit !== state.project.undo;
    if (element.hidden) return;
    const change = state.isPropagating ? "is working…" : describeChange() && `${describeChange()}.`;
    fill(
      element,
      `You named ${(seconds - kept).toFixed(1)} s. `,
      change && `Beyond that, propagation ${change} `,
      kept > 0 && `${kept.toFixed(1)} s keep the labels that you gave them. `,
      kept > 0 && button("Name those too", overwrite, { look: "link" }),
    );
  });
  return element;
}

const fpsOf = (name) => state.takes[takeIndex(name)]?.fps ?? 1;

const secondsOf = ({ name, start, stop }) => (stop - start) / fpsOf(name);

function momentOf({ take, start, stop }, names, index) {
  if (index === undefined) return null;
  return { name: names[take[index]], frame: (start[index] + stop[index]) >> 1 };
}

/** Join the chosen points, which are in order of take and time, into stretches. */
function stretchesOf({ take, start, stop }, names, indices) {
  const found = [];
  const fps = names.map(fpsOf);
  for (const index of Int32Array.from(indices).sort()) {
    const [name, last] = [names[take[index]], found.at(-1)];
    const goesOn = last?.name === name && start[index] - last.stop <= BRIDGE_SECONDS * fps[take[index]];
    if (goesOn) last.stop = stop[index];
    else found.push({ name, start: start[index], stop: stop[index] });
  }
  return found.sort((a, b) => b.stop - b.start - (a.stop - a.start));
}

function describe(stretches) {
  const seconds = stretches.reduce((sum, stretch) => sum + secondsOf(stretch), 0);
  const pieces = `${stretches.length} ${stretches.length === 1 ? "stretch" : "stretches"}`;
  const takes = count(new Set(stretches.map(({ name }) => name)).size, "take");
  return `${seconds.toFixed(1)} s selected: ${pieces} of ${takes}, replayed in turn.`;
}

function advance(seconds) {
  if (!lassoed.length) return;
  playing.seconds += seconds;
  if (playing.seconds >= secondsOf(lassoed[playing.at])) {
    playing = { at: (playing.at + 1) % lassoed.length, seconds: 0 };
  }
}

/** What is pointed at, or else the replay of the lasso, or else the page's playhead. */
function shownMoment() {
  if (pointed) return { take: takeIndex(pointed.name), frame: pointed.frame };
  if (!lassoed.length) return { take: state.take, frame: state.frame };
  const { name, start } = lassoed[playing.at];
  return { take: takeIndex(name), frame: start + playing.seconds * fpsOf(name) };
}

function choosePointed() {
  if (pointed) selectSegment(takeIndex(pointed.name), pointed.frame);
  else clearSelection();
  clearLasso();
}

function clearLasso() {
  if (mapSource) mapSource.selected.indices = [];
}

function showOnBars() {
  const { name, start, stop } = lassoed[playing.at];
  selectRange(takeIndex(name), stop, start);
  update({ tab: "segment", playing: true });
}

function namingItems() {
  const stretches = lassoed.map(({ name, start, stop }) => [name, start, stop]);
  const seconds = lassoed.reduce((sum, stretch) => sum + secondsOf(stretch), 0);
  const accept = async (behavior, overwrite = false) => {
    const reply = await send("name_moments", { stretches, behavior, overwrite });
    if (!reply) return;
    clearLasso();
    const named = { seconds, kept: reply.result, edit: state.project.undo };
    update({ namedMoments: { ...named, overwrite: () => accept(behavior, true) } });
  };
  const askForName = () =>
    askForText({ title: "New behaviour", label: "Name", verb: "Assign", accept });
  return [
    ...state.behaviors.map(({ id, name, color }) => {
      return { label: name, color, action: () => accept(id) };
    }),
    { label: "New behaviour…", action: askForName },
  ];
}
