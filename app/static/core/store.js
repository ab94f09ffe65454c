// What the page knows. Views watch the keys that they draw, and nothing else holds state.

import { oncePerFrame } from "./dom.js";

export const state = {
  // Topics from the server; app/views/topics.py lists them.
  takes: [],
  analysis: null,
  settings: null,
  project: null,
  run: { status: "ready" },
  behaviors: [],
  tracks: new ArrayBuffer(0),
  steps: new ArrayBuffer(0),
  grouping: null,
  reference: null,
  traces: null,
  clips: {},
  diagnostics: null,
  activity: null,

  // The browser's own. Frames count from 0, and `stop` is the first frame after a stretch.
  started: false,
  connected: true,
  unanswered: 0, // edits that the server has yet to acknowledge
  isStarting: false, // Run has been pressed, and the server has yet to answer
  upload: null,
  tab: "segment",
  take: 0,
  frame: 0,
  pose: 0, // changes with every frame of a replay, where `frame` is announced less often
  playing: false,
  looping: true,
  speed: 1,
  selection: null, // {start, stop, isRange} within `take`
  mark: null, // {take, frame}: where a range was last begun from the keyboard
  behavior: null, // the id of the behaviour that every view highlights
  boundary: null, // {take, from, to} while one is being dragged
  zoom: null, // {start, span} in seconds, or null to show everything
  showVariants: false,
  filter: "",
  order: "added",
  rows: [], // the takes on the bars, after filtering and sorting
  motionArrivals: 0,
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
  watch([...keys, "tab"], redraw);
  return redraw;
}
