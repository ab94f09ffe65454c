// What the page knows. Views watch the keys that they draw, and nothing else holds state.

import { takesState } from "../data/state.js";
import { exploreState } from "../explore/state.js";
import { labelingState } from "../segment/state.js";
import { oncePerFrame } from "./dom.js";

export const state = {
  // Topics from the server; app/areas/shell.py lists them.
  settings: null,
  project: null,
  run: { status: "ready" },
  traces: null,
  diagnostics: null,
  activity: null,

  started: false,
  connected: true,
  unanswered: 0, // edits that the server has yet to acknowledge
  isStarting: false, // Run has been pressed, and the server has yet to answer
  tab: "segment",
  theme: "light",
  showSidebar: true,
  showSampler: false, // its settings, traces and buttons
  lessonCharts: { revision: 0 }, // by step, what its chart is to show

  ...takesState,
  ...labelingState,
  ...exploreState,
};

const watchers = [];

export function update(changes) {
  const changed = Object.keys(changes).filter((key) => state[key] !== changes[key]);
  Object.assign(state, changes);
  for (const { keys, react } of watchers) {
    if (changed.some((key) => keys.includes(key))) react();
  }
}

/** Call `react` now, and again whenever one of `keys` changes. */
export function watch(keys, react) {
  watchers.push({ keys, react });
  react();
}

/** As `watch`, but at most once a frame, and only while the view's tab is on show. */
export function watchFrames(tab, keys, draw) {
  const redraw = oncePerFrame(() => state.tab === tab && draw());
  watch([...keys, "tab", "theme"], redraw);
  return redraw;
}
