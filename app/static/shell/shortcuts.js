// The keyboard. One table both handles the keys and lists them.

import { h } from "../core/dom.js";
import {
  assign,
  assignNew,
  ignore,
  markRange,
  pullBoundary,
  redo,
  split,
  toggleConfirmed,
  undo,
} from "../core/editing.js";
import { isOverlayOpen, openDialog } from "../core/overlays.js";
import {
  chooseTier,
  clearSelection,
  stepFrames,
  stepSegments,
  stepTakes,
  togglePlaying,
} from "../core/selection.js";
import { state } from "../core/store.js";
import { inTurn } from "../core/turns.js";
import { zoomBy, zoomToFit } from "../core/zoom.js";
import { addComment, addEvent, addEventOfKind } from "../segment/annotating.js";
import { findSimilar } from "../segment/loop/similar.js";
import { answerWith, nextSuggestion } from "../segment/loop/suggestions.js";
import { eventAction } from "../timing/events.js";

let shell;

/** Frames with no behaviour get a new one, so the name that follows is never taken as keys. */
function rename() {
  const box = shell.querySelector(".current-name:not([hidden]) input.name");
  if (box) box.focus();
  else assignNew();
}

const both = (keys, move, size = 1) => ({
  [keys[0]]: () => move(-size),
  [keys[1]]: () => move(size),
});
const nextTier = () => chooseTier((state.tier + 1) % state.tiers.length);
const answers = { enter: () => answerWith(0), ",": () => answerWith(1), ".": () => answerWith(2) };

/** The action of a behaviour's or an event's own key, if it is one. Such keys come first. */
function ethogramAction(key) {
  const behavior = state.behaviors.find((each) => each.key === key);
  const kind = state.marks.kinds.find((each) => each.key === key);
  return behavior ? () => assign(behavior.id) : kind && (() => addEventOfKind(kind.name));
}

// Rows are: the keys as they are shown, what they do, and the action of each key.
const SHORTCUTS = {
  Move: [
    [["Space"], "Play or halt the replay", { " ": togglePlaying }],
    [["←", "→"], "One frame back or on", both(["arrowleft", "arrowright"], stepFrames)],
    [
      ["Shift", "←", "→"],
      "Ten frames",
      both(["shift+arrowleft", "shift+arrowright"], stepFrames, 10),
    ],
    [["↑", "↓"], "Previous or next segment", both(["arrowup", "arrowdown"], stepSegments)],
    [
      ["Shift", "↑", "↓"],
      "Previous or next take",
      both(["shift+arrowup", "shift+arrowdown"], stepTakes),
    ],
    [["T"], "Next tier", { t: nextTier }],
    [["+", "−"], "Zoom", { "+": () => zoomBy(2), "=": () => zoomBy(2), "-": () => zoomBy(0.5) }],
    [["F"], "Fit the selection, or everything", { f: zoomToFit }],
    [
      ["I", "O"],
      "Begin or end a range",
      { i: () => markRange("start"), o: () => markRange("stop") },
    ],
    [["Esc"], "Select nothing", { escape: clearSelection }],
  ],
  Edit: [
    [["N"], "Next suggestion", { n: nextSuggestion }],
    [["Enter", ",", "."], "Its likeliest, second or third name", answers],
    [["1", "2", "…"], "Assign the behaviour with that key", {}],
    [["B"], "Assign a new behaviour", { b: assignNew }],
    [["R"], "Rename the behaviour", { r: rename }],
    [["C"], "Confirm", { c: toggleConfirmed }],
    [["S"], "Split at the playhead", { s: split }],
    [["M"], "Move the nearest boundary here", { m: pullBoundary }],
    [["X"], "Not of interest", { x: ignore, delete: ignore }],
    [["L"], "Find motion like this", { l: findSimilar }],
    [["E"], "Add a point event", { e: addEvent }],
    [["/"], "Add a comment", { "/": addComment }],
    [["Ctrl", "Z"], "Undo", { "ctrl+z": undo }],
    [["Ctrl", "Shift", "Z"], "Redo", { "ctrl+shift+z": redo, "ctrl+y": redo }],
    [["?"], "This list", { "?": showShortcuts }],
  ],
};
const ACTIONS = Object.assign(
  {},
  ...Object.values(SHORTCUTS)
    .flat()
    .map((row) => row[2]),
);
const ON_EVERY_TAB = [undo, redo, showShortcuts, clearSelection];
const OPENS_TEXT_BOX = [rename, assignNew, addEvent, addComment];
const MOUSE =
  "Click a segment to loop it, or drag across a bar to select a range. Drag the handle at the top " +
  "of a boundary to move it, or an event or a repetition's edge. " +
  "Right-click for a menu. Ctrl and the wheel zoom; " +
  "Shift with the wheel or a drag pans.";

export function showShortcuts() {
  const line = ([keys, words]) => [
    h(
      "dt",
      keys.map((key) => (key === "…" ? key : h("kbd", key))),
    ),
    h("dd", words),
  ];
  const groups = Object.entries(SHORTCUTS).map(([title, rows]) => {
    return h("section", h("h3", title), h("dl", rows.map(line)));
  });
  openDialog("Keyboard shortcuts", h("div.shortcuts", groups), h("p.note", MOUSE)).classList.add(
    "wide",
  );
}

export function listenForKeys(root) {
  shell = root;
  addEventListener("keydown", (event) => {
    const action = actionOf(event);
    if (!action || event.altKey || isOverlayOpen() || state.tab === "learn") return;
    if (needsKey(event.composedPath()[0], event.key)) return;
    if (state.tab !== "segment" && !ON_EVERY_TAB.includes(action)) return;
    event.preventDefault();
    // A text box opens at once, or the first letters of the name would be taken as shortcuts.
    if (OPENS_TEXT_BOX.includes(action)) action();
    else inTurn(() => action());
  });
  // A control that was clicked gives the keys back, or Space would press it again.
  const letGo = () => {
    const focused = shell.getRootNode().activeElement;
    if (focused?.matches("button, summary, select, input") && !isTextBox(focused)) focused.blur();
  };
  let isUsingPointer = false;
  shell.addEventListener("pointerdown", () => (isUsingPointer = true));
  shell.addEventListener("keydown", () => (isUsingPointer = false));
  for (const type of ["click", "change"]) {
    shell.addEventListener(type, (event) => {
      const isOpeningList = type === "click" && event.target.closest("select, label");
      if (isUsingPointer && !isOpeningList && !isOverlayOpen()) letGo();
    });
  }
}

function actionOf(event) {
  const { key = "" } = event;
  const onEvent = eventAction(nameOf(event));
  if (onEvent) return onEvent;
  const isCharacter = [...key].length === 1 && !event.ctrlKey && !event.metaKey;
  const shortcut = ACTIONS[nameOf(event)];
  if (!isCharacter || (shortcut && !ethogramAction(key))) return shortcut;
  // The key is looked up in its turn, as an edit that is under way may be making its behaviour.
  return () => ethogramAction(key)?.();
}

function nameOf(event) {
  const control = event.ctrlKey || event.metaKey;
  // Shift is part of what a symbol or, on some layouts, a digit is.
  const shift = event.shiftKey && (control || event.key.length > 1);
  return `${control ? "ctrl+" : ""}${shift ? "shift+" : ""}${event.key?.toLowerCase()}`;
}

const isTextBox = (element) =>
  element.matches("textarea, input:not([type=range], [type=checkbox], [type=radio], [type=color])");

function needsKey(element, key) {
  // A dialog that has just closed may still have the focus.
  if (!(element instanceof Element) || element.closest(".overlays")) return false;
  if (isTextBox(element) || element.matches("select")) return true;
  if (key === " " || key === "Enter")
    return element.matches("a, button, summary, input:not([type=range])");
  return key.startsWith("Arrow") && element.matches("input");
}
