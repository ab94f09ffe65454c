// What the page knows. Views watch the keys that they draw, and nothing else holds state.

export const state = {
  // Topics from the server; app/topics.py describes them.
  takes: [],
  behaviors: [],
  tracks: [],
  doubt: null,
  grouping: null,
  reference: null,
  run: { status: "ready" },
  settings: null,
  project: null,
  activity: null,
  reports: {},

  // The browser's own. Frames count from 0, and `stop` is the first frame after a stretch.
  connected: true,
  upload: null,
  tab: "segment",
  take: 0,
  frame: 0,
  playing: false,
  looping: true,
  speed: 1,
  selection: null, // {start, stop, isRange} within `take`
  behavior: null, // the id of the behaviour that every view highlights
  motionArrivals: 0,
  rows: [], // the takes on the bars, after filtering and sorting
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
