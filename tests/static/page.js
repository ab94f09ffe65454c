// Just enough of a browser and a server for the page's modules to run in Node.

export class FakeElement extends EventTarget {
  classList = { add() {} };
  style = {};
  dataset = {};

  /** `kind` is the part of a selector list that it answers to, such as "select". */
  constructor(kind = "div") {
    super();
    this.kind = kind;
  }

  matches = (selectors) => selectors.split(", ").includes(this.kind);
  closest = () => null;
  querySelector = () => null;
  setAttribute() {}
  setPointerCapture() {}
  replaceChildren() {}
}

const fakeWindow = new EventTarget();
Object.assign(globalThis, {
  Element: FakeElement,
  document: { createElement: (tag) => new FakeElement(tag), documentElement: new FakeElement() },
  getComputedStyle: () => ({ getPropertyValue: () => "#000000" }),
  addEventListener: fakeWindow.addEventListener.bind(fakeWindow),
  requestAnimationFrame() {},
  reportError(error) {
    throw error;
  },
});
// Node has it from version 21.
Map.groupBy ??= (items, keyOf) =>
  items.reduce((map, item) => map.set(keyOf(item), [...(map.get(keyOf(item)) ?? []), item]), new Map());

const { connect } = await import("../../app/static/core/server.js");
const { state, update } = await import("../../app/static/core/store.js");
const { inTurn } = await import("../../app/static/core/turns.js");

const INITIAL = { ...state };

/** The [action, values] that the server has been sent since `openTakes`. */
export const sent = [];

let receive;
connect({
  on: (_, listener) => (receive = listener),
  document: { on_event() {} },
  send_msg({ id, action, values }) {
    sent.push([action, values]);
    setTimeout(() => receive({ reply: { id, result: null } }));
  },
});

/** Resolves once every key and click so far has had its effect. */
export const settled = () => inTurn(() => null);

export function fire(target, type, { from = target, ...fields } = {}) {
  const event = Object.assign(new Event(type, { cancelable: true }), fields);
  event.composedPath = () => [from];
  target.dispatchEvent(event);
  return event;
}

export const press = (key, fields) =>
  fire(fakeWindow, "keydown", { key, from: new FakeElement(), ...fields });

/**
 * Take "a" lasts 100 s at 10 Hz: walk to frame 300, run to 600, a gap to 700, and walk.
 * Take "b" is 50 s of running at 20 Hz.
 */
export function openTakes(changes = {}) {
  const GAP = 4;
  const segments = [
    [0, 300, 1, 900, 0],
    [300, 600, 2, 900, 0],
    [600, 700, 0, 0, GAP],
    [700, 1000, 1, 900, 0],
    [0, 1000, 2, 500, 0],
  ];
  update({
    ...INITIAL,
    takes: [
      { name: "a", fps: 10, frames: 1000 },
      { name: "b", fps: 20, frames: 1000 },
    ],
    behaviors: [
      { id: 1, name: "walk", key: "1", share: 0.4, isNamed: true },
      { id: 2, name: "run", key: "2", share: 0.6, isNamed: true },
    ],
    tracks: new Int32Array(segments.flat()).buffer,
    rows: [0, 1],
    ...changes,
  });
  sent.length = 0;
}

export { state, update };

/** One of the page's modules, by its path under app/static. */
export const load = (path) => import(`../../app/static/${path}.js`);
