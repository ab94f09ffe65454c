// The Signals card: an overview of the chosen take, the user's choice, or what the model sees.

import { addCommands } from "../core/commands.js";
import { button, drag, freshContext, h, setText } from "../core/dom.js";
import { count } from "../core/format.js";
import { explainOnHover } from "../core/overlays.js";
import { openPanel } from "../core/panels.js";
import { recall, remember } from "../core/preferences.js";
import { currentTake, seek } from "../core/selection.js";
import { request } from "../core/server.js";
import { state, update, watch, watchFrames } from "../core/store.js";
import { playheadTime, timeAt, zoomOrPan } from "../core/zoom.js";
import { drawAxes, drawCurves, drawTimeAxis, readingAt } from "../player/plot.js";

const [MODEL_LANE, SIGNAL_LANE] = [10, 36]; // the least heights, in pixels
const [MODEL_GUTTER, SIGNAL_GUTTER] = [54, 124];

const shown = () => state.zoom ?? { start: 0, span: currentTake().frames / currentTake().fps };

export function channels() {
  let curves = null;
  const canvas = h("canvas", { role: "img", "aria-label": "Signals" });
  const [axes, times] = [h("canvas", { "aria-hidden": "true" }), h("canvas.signal-times")];
  const playhead = h("i.signal-playhead");
  const stack = h("div.signal-lanes", axes, h("div.plot", canvas, playhead));
  const [caption, problem] = [h("p.hint.clipped"), h("p.empty")];
  const redraw = watchFrames("segment", ["tracks", "behaviors", "zoom"], () => {
    const { lanes = [], isModel = true } = curves ?? {};
    const isTerse = isModel && lanes.every(({ name }) => name.length <= 10);
    const gutter = isTerse ? MODEL_GUTTER : Math.min(SIGNAL_GUTTER, 0.42 * stack.clientWidth);
    const isChosen = lanes.some(({ name }) => state.signals.includes(name));
    stack.style.minHeight = `${lanes.length * (isChosen ? SIGNAL_LANE : MODEL_LANE)}px`;
    axes.style.width = `${Math.round(gutter)}px`;
    const surfaces = [axes, canvas, times].map(freshContext);
    if (!curves || curves.take !== currentTake()?.key) return;
    drawAxes(surfaces[0], curves);
    drawCurves(surfaces[1], curves, shown());
    drawTimeAxis(surfaces[2], gutter, surfaces[1].width, shown());
  });
  const fetchCurves = keepFetching(canvas, (answer, message) => {
    curves = answer;
    problem.hidden = !message;
    setText(problem, message ?? "");
    const what = curves && count(curves.lanes.length, nounFor(curves));
    setText(caption, curves ? `${currentTake().name} · ${what}` : "");
    redraw();
  });
  watchFrames("segment", ["take", "takes", "frame", "zoom"], () => {
    const at = currentTake() ? (playheadTime() - shown().start) / shown().span : -1;
    playhead.style.translate = `${100 * at}cqw`;
  });
  const frameAt = (event) => Math.floor(timeAt(event, canvas, shown()) * currentTake().fps);
  const scrub = (event) => seek(frameAt(event));
  canvas.addEventListener("pointerdown", (event) => {
    if (!currentTake()) return;
    update({ playing: false });
    scrub(event);
    drag(event, scrub);
  });
  canvas.addEventListener("wheel", (event) => {
    if (currentTake() && (event.ctrlKey || event.shiftKey)) zoomOrPan(event, canvas, shown());
  });
  explainOnHover(canvas, (event) => {
    return curves && readingAt(curves, event.offsetY / canvas.clientHeight, frameAt(event));
  });
  new ResizeObserver(() => [redraw(), fetchCurves()]).observe(canvas);
  const title = h("header", h("h2", "Signals"), caption, h("span.spacer"), chooseButton());
  return h("section.card.signals", title, h("div.plot", h("div.scroller", stack), problem), times);
}

function nounFor({ isModel, lanes }) {
  const derived = { pc1: "component", "feature 1": "feature" }[lanes[0].name];
  return isModel ? (derived ?? "channel") : "signal";
}

function chooseSignals() {
  const values = { take: state.take, signals: state.signals };
  openPanel("signals", "Signals to plot", values).classList.add("wide");
}

const signalItems = () => [
  { label: "Choose signals…", disabled: !state.takes.length, action: chooseSignals },
];
addCommands("View", signalItems, "segment");

function chooseButton() {
  update({ signals: recall("signals") ?? [] });
  watch(["signals"], () => remember("signals", state.signals));
  const element = button("Choose", chooseSignals, { look: "link", "aria-label": "Choose signals" });
  watch(["takes"], () => (element.hidden = !state.takes.length));
  return element;
}

/**
 * Ask for the time on show, with a margin for panning, whenever what was fetched no longer serves.
 * One request is under way at a time. Returns the function that checks.
 */
function keepFetching(canvas, show) {
  let [fetched, isWaiting] = [null, false];
  const keys = ["takes", "take", "settings", "run", "tier", "signals", "showModelSignals", "zoom"];
  const check = watchFrames("segment", keys, async () => {
    const take = currentTake();
    if (!take) {
      fetched = null;
      return show(null, "The chosen take's signals are shown here.");
    }
    if (isWaiting || !canvas.clientWidth) return;
    const { channels, recipe, rate } = state.settings?.values ?? {};
    const model = [
      channels,
      recipe,
      rate,
      state.tier,
      state.run.status === "ready",
      state.run.stale,
    ];
    const key = JSON.stringify([take.key, state.signals, state.showModelSignals && model]);
    const [start, span] = [shown().start * take.fps, shown().span * take.fps];
    const [from, to] = [Math.min(start, take.frames), Math.min(start + span, take.frames)];
    const detail = canvas.clientWidth / span;
    const covers = fetched?.key === key && fetched.start <= from && to <= fetched.stop + 1;
    if (covers && detail < 1.3 * fetched.detail) return;
    const stretch = {
      start: Math.max(Math.floor(from - span), 0),
      stop: Math.min(Math.ceil(to + span), take.frames),
    };
    const bins = Math.ceil(2 * detail * (stretch.stop - stretch.start)) + 1;
    [fetched, isWaiting] = [{ key, detail, ...stretch }, true];
    try {
      const answer = await request("signals", {
        take: take.name,
        names: state.signals,
        model: state.showModelSignals,
        ...stretch,
        bins,
      });
      const values = new Float32Array(answer.values);
      if (take.key === currentTake()?.key) show({ ...answer, values, take: take.key });
      else fetched = null;
    } catch (error) {
      if (state.connected) show(null, error.message);
    }
    isWaiting = false;
    check();
  });
  return check;
}
