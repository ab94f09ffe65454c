import assert from "node:assert/strict";
import { test } from "node:test";
import { FakeElement, load, openTakes, press, sent, settled, state, update } from "./page.js";

const { itemOfKey, listenForKeys } = await load("shell/shortcuts");
const { allCommands, matching } = await load("core/commands");

listenForKeys(new FakeElement());

const actions = () => sent.map(([action]) => action);
const firstMatch = (query) => matching(allCommands(), query)[0]?.label;

test("arrows step by one frame, or ten with Shift, and stop at the take's start", async () => {
  openTakes({ frame: 5, playing: true });
  press("ArrowRight");
  press("ArrowRight", { shiftKey: true });
  await settled();
  assert.deepEqual([state.frame, state.playing], [16, false]);
  press("ArrowLeft", { shiftKey: true });
  press("ArrowLeft", { shiftKey: true });
  await settled();
  assert.equal(state.frame, 0);
});

test("the next take is entered at the same time, whatever its rate", async () => {
  openTakes({ frame: 100 });
  press("ArrowDown", { shiftKey: true });
  await settled();
  assert.deepEqual([state.take, state.frame], [1, 200]);
});

test("quick keys act in order, each after the server has answered the one before", async () => {
  openTakes();
  for (const key of ["2", "ArrowDown", "x"]) press(key);
  await Promise.resolve();
  assert.deepEqual([actions(), state.frame], [["relabel"], 0]);
  await settled();
  assert.deepEqual(sent, [
    ["relabel", { take: "a", start: 0, stop: 300, behavior: 2 }],
    ["ignore", { take: "a", start: 300, stop: 600 }],
  ]);
});

test("I and O mark a range that includes the last frame", async () => {
  openTakes({ frame: 290 });
  press("i");
  await settled();
  update({ frame: 310 });
  press("o");
  await settled();
  assert.deepEqual(state.selection, { start: 290, stop: 311, isRange: true });
});

test("Ctrl and ⌘ undo, and with Shift redo", async () => {
  openTakes();
  press("z", { ctrlKey: true });
  press("z", { metaKey: true });
  press("Z", { ctrlKey: true, shiftKey: true });
  await settled();
  assert.deepEqual(actions(), ["undo", "undo", "redo"]);
});

test("a digit or a symbol that needs Shift still acts", async () => {
  openTakes();
  press("1", { shiftKey: true });
  press("+", { shiftKey: true });
  await settled();
  assert.deepEqual([actions(), state.zoom.span], [["relabel"], 50]);
});

test("the browser and the focused control keep their own keys", async () => {
  openTakes();
  const events = [
    press("c", { ctrlKey: true }),
    press("ArrowLeft", { altKey: true }),
    press("x", { from: new FakeElement("textarea") }),
    press("ArrowDown", { from: new FakeElement("select") }),
    press(" ", { from: new FakeElement("button") }),
  ];
  await settled();
  assert.deepEqual([sent, events.filter((event) => event.defaultPrevented)], [[], []]);
  assert.ok(press("x", { from: new FakeElement("button") }).defaultPrevented);
  await settled();
});

test("off the Segment tab no key labels, but Undo works", async () => {
  openTakes({ tab: "explore" });
  press("x");
  press("1");
  press("z", { ctrlKey: true });
  await settled();
  assert.deepEqual(actions(), ["undo"]);
});

test("a key of the ethogram comes before a shortcut, and the list says so", async () => {
  openTakes({ behaviors: [{ id: 1, name: "stand", key: "s" }] });
  press("s");
  await settled();
  assert.deepEqual(actions(), ["relabel"]);
  assert.deepEqual(itemOfKey("s").keys, []);
  assert.equal(firstMatch("s"), "Assign stand");
});

test("X deletes a held event, and leaves the segment alone", async () => {
  const events = [{ id: 7, take: "a", frame: 3, label: "strike" }];
  openTakes({ heldEvent: 7, marks: { events, comments: [], kinds: [] } });
  press("x");
  await settled();
  assert.deepEqual(sent, [["remove_event", { event: 7 }]]);
});

test("commands are found by key, by words in any order, and in either spelling", () => {
  openTakes();
  assert.equal(firstMatch("Ctrl+Shift+Z"), "Redo");
  assert.equal(firstMatch("+"), "Zoom in");
  assert.equal(firstMatch("boundary move"), "Move the nearest boundary here");
  assert.equal(firstMatch("rename behavior"), "Rename the behaviour");
  assert.equal(firstMatch("no such thing"), undefined);
});
