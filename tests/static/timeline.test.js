import assert from "node:assert/strict";
import { test } from "node:test";
import { FakeElement, fire, load, openTakes, sent, settled, state, update } from "./page.js";

const { addGestures } = await load("segment/timeline/gestures");
const { arrangeRows } = await load("segment/timeline/arranging");
const { mainLabel, referenceOf, sharesOf } = await load("core/labels");
const { followPlayhead, reveal, showTime, zoomBy, zoomToFit } = await load("core/zoom");

const [ON_HANDLE, BELOW_HANDLE] = [12, 30];

/** Drag along the bar of take "a", on which a pixel is a frame until it is zoomed. */
async function drag(from, to, offsetY = BELOW_HANDLE, { end = "pointerup", ...keys } = {}) {
  const bar = Object.assign(new FakeElement(), { clientWidth: 1000, clientHeight: 60 });
  bar.getBoundingClientRect = () => ({ left: 0, width: 1000 });
  addGestures(bar, { take: 0, tier: 0 });
  const fields = { button: 0, buttons: 1, offsetY, ...keys };
  const down = Object.assign(new Event("pointerdown"), { clientX: from, ...fields });
  // Node forgets an event's target after its first listener.
  bar.dispatchEvent(Object.defineProperty(down, "currentTarget", { value: bar }));
  fire(bar, "pointermove", { clientX: to, ...fields });
  fire(bar, end, { clientX: to, ...fields });
  await settled();
}

test("a click, even a shaky one, selects the segment and loops it", async () => {
  openTakes();
  await drag(400, 402);
  assert.deepEqual(state.selection, { start: 300, stop: 600, isRange: false });
  assert.deepEqual([state.behavior, state.playing], [2, true]);
});

test("a drag selects a range either way, which snaps to boundaries and ends with the take", async () => {
  openTakes();
  await drag(450, 301);
  assert.deepEqual(state.selection, { start: 300, stop: 450, isRange: true });
  await drag(900, 1200);
  assert.deepEqual(state.selection, { start: 900, stop: 1000, isRange: true });
  assert.deepEqual(sent, []);
});

test("a boundary moves by its handle or with Alt, and leaves its neighbour a frame", async () => {
  openTakes();
  await drag(302, 350, ON_HANDLE);
  await drag(298, 900, BELOW_HANDLE, { altKey: true });
  assert.deepEqual(sent, [
    ["move_boundary", { take: "a", start: 300, to: 350 }],
    ["move_boundary", { take: "a", start: 300, to: 599 }],
  ]);
});

test("nothing moves below the handle, at a gap, or when the drag is cancelled", async () => {
  openTakes();
  await drag(300, 350);
  await drag(600, 550, ON_HANDLE);
  await drag(300, 350, ON_HANDLE, { end: "pointercancel" });
  assert.deepEqual([sent, state.boundary], [[], null]);
});

test("a point event is dragged by its diamond, ahead of a boundary", async () => {
  const events = [{ id: 7, take: "a", frame: 301, label: "strike" }];
  openTakes({ marks: { events, comments: [], kinds: [] } });
  await drag(301, 321, ON_HANDLE);
  assert.deepEqual(sent, [["move_event", { event: 7, frame: 321 }]]);
});

test("zoomed in, a drag selects single frames, and with Shift it pans", async () => {
  openTakes({ zoom: { start: 40, span: 1 } });
  await drag(200, 500);
  assert.deepEqual(state.selection, { start: 402, stop: 405, isRange: true });
  await drag(700, 200, BELOW_HANDLE, { shiftKey: true });
  assert.deepEqual(state.zoom, { start: 40.5, span: 1 });
});

test("zooming keeps the playhead in place and stays within the longest take", () => {
  openTakes({ frame: 200 });
  zoomBy(2);
  assert.deepEqual(state.zoom, { start: 10, span: 50 });
  showTime(90, 50);
  assert.deepEqual(state.zoom, { start: 50, span: 50 });
  zoomBy(0.25);
  assert.equal(state.zoom, null);
});

test("Fit goes to the selection and back", () => {
  openTakes({ selection: { start: 400, stop: 600 } });
  zoomToFit();
  assert.deepEqual(state.zoom, { start: 35, span: 30 });
  zoomToFit();
  assert.equal(state.zoom, null);
});

test("shares and main labels count frames", () => {
  openTakes();
  assert.equal(sharesOf(0).get(1), 0.6);
  assert.deepEqual(mainLabel(0, { start: 275, stop: 375 }), { id: 2, share: 0.75 });
});

test("a demo's reference labels wait for a run or a wish, and other takes' do not", () => {
  const reference = { labels: [{ name: "walk" }] };
  const isShown = (generated, changes) => {
    const referenceRows = new Int32Array([0, 0, 300, 0]).buffer;
    openTakes({ reference, referenceRows, takes: [{ generated }], ...changes });
    return referenceOf(0).length > 0;
  };
  assert.equal(isShown(true), false);
  assert.ok(isShown(false) && isShown(true, { grouping: {} }));
  assert.ok(isShown(true, { showReference: true }));
});

// What these two start stays on, so they come last.
test("the view turns with the playhead, but not once it has been panned away", () => {
  openTakes({ zoom: { start: 0, span: 10 }, playing: true, frame: 99 });
  followPlayhead();
  update({ frame: 110 });
  assert.equal(state.zoom.start, 10);
  showTime(60, 10);
  update({ frame: 111 });
  assert.equal(state.zoom.start, 60);
});

test("rows are sorted and filtered, and a take that is revealed clears the filter", () => {
  openTakes();
  arrangeRows();
  update({ order: "doubt" });
  assert.deepEqual(state.rows, [1, 0]);
  update({ filter: " WALK" });
  assert.deepEqual(state.rows, [0]);
  reveal(1, { start: 0, stop: 100 });
  assert.deepEqual(state.rows, [1, 0]);
});
