// The keyboard. One table both handles the keys and lists them.

import { addCommands } from "../core/commands.js";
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
import { isOverlayOpen } from "../core/overlays.js";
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
import { showCommands } from "./command_list.js";

let shell;

/** Frames with no behaviour get a new one, so the name that follows is never taken as keys. */
export function rename() {
  const box = shell.querySelector(".current-name:not([hidden]) input.name");
  if (box) box.focus();
  else assignNew();
}

const nextTier = () => chooseTier((state.tier + 1) % state.tiers.length);

/** The action of a behaviour's or an event's own key, if it is one. Such keys come first. */
function ethogramAction(key) {
  const behavior = state.behaviors.find((each) => each.key === key);
  const kind = state.marks.kinds.find((each) => each.key === key);
  return behavior ? () => assign(behavior.id) : kind && (() => addEventOfKind(kind.name));
}

// Rows are: what it does, the action, and its keys, of which the first is shown.
const SHORTCUTS = {
  Label: [
    ["Next suggestion", nextSuggestion, "n"],
    ["Answer with the likeliest name", () => answerWith(0), "enter"],
    ["Answer with the second name", () => answerWith(1), ","],
    ["Answer with the third name", () => answerWith(2), "."],
    ["Assign a new behaviour…", assignNew, "b"],
    ["Rename the behaviour", rename, "r"],
    ["Confirm", toggleConfirmed, "c"],
    ["Not of interest", ignore, "x", "delete"],
    ["Split at the playhead", split, "s"],
    ["Move the nearest boundary here", pullBoundary, "m"],
    ["Find similar motion…", findSimilar, "l"],
    ["Add a point event…", addEvent, "e"],
    ["Add a comment…", addComment, "/"],
    ["Undo", undo, "ctrl+z"],
    ["Redo", redo, "ctrl+shift+z", "ctrl+y"],
  ],
  Move: [
    ["Play or halt the replay", togglePlaying, " "],
    ["One frame back", () => stepFrames(-1), "arrowleft"],
    ["One frame on", () => stepFrames(1), "arrowright"],
    ["Ten frames back", () => stepFrames(-10), "shift+arrowleft"],
    ["Ten frames on", () => stepFrames(10), "shift+arrowright"],
    ["Previous segment", () => stepSegments(-1), "arrowup"],
    ["Next segment", () => stepSegments(1), "arrowdown"],
    ["Previous take", () => stepTakes(-1), "shift+arrowup"],
    ["Next take", () => stepTakes(1), "shift+arrowdown"],
    ["Next tier", nextTier, "t"],
    ["Zoom in", () => zoomBy(2), "+", "="],
    ["Zoom out", () => zoomBy(0.5), "-"],
    ["Fit the selection, or everything", zoomToFit, "f"],
    ["Begin a range", () => markRange("start"), "i"],
    ["End a range", () => markRange("stop"), "o"],
    ["Select nothing", clearSelection, "escape"],
    ["Search the commands", showCommands, "?", "ctrl+k"],
  ],
};
const ROWS = new Map(
  Object.values(SHORTCUTS)
    .flat()
    .flatMap((row) => row.slice(2).map((key) => [key, row])),
);
const ON_EVERY_TAB = [undo, redo, showCommands, clearSelection];
const OPENS_TEXT_BOX = [rename, assignNew, addEvent, addComment, showCommands];
const KEY_CAPS = {
  ...{ arrowleft: "←", arrowright: "→", arrowup: "↑", arrowdown: "↓" },
  ...{ " ": "Space", escape: "Esc", "-": "−" },
};

const capsOf = (name) =>
  name.split(/(?<=\w)\+/).map((key) => KEY_CAPS[key] ?? key[0].toUpperCase() + key.slice(1));

/** A text box opens at once, or the first letters of the name would be taken as shortcuts. */
const perform = (action) => (OPENS_TEXT_BOX.includes(action) ? action() : inTurn(() => action()));

/** The command of a key in `SHORTCUTS`, as an item of a menu. The ethogram may have taken the key. */
export function itemOfKey(key) {
  const [label, action, ...keys] = ROWS.get(key);
  const free = keys.find((each) => !ethogramAction(each));
  const isAnywhere = ON_EVERY_TAB.includes(action);
  return {
    label,
    keys: free ? capsOf(free) : [],
    tab: isAnywhere ? undefined : "segment",
    disabled: !isAnywhere && !state.takes.length,
    action: () => perform(action),
  };
}

function ethogramItems() {
  const item = (label, { key, color }, action) => {
    return { label, color, keys: key ? [key] : [], action: () => perform(action) };
  };
  return [
    ...state.behaviors.map((each) => item(`Assign ${each.name}`, each, () => assign(each.id))),
    ...state.marks.kinds.map((each) => item(`Mark ${each.name}`, each, () => addEventOfKind(each.name))),
  ];
}

for (const [group, rows] of Object.entries(SHORTCUTS)) {
  addCommands(group, () => rows.map(([, , key]) => itemOfKey(key)));
}
addCommands("Ethogram", ethogramItems, "segment");

export function listenForKeys(root) {
  shell = root;
  addEventListener("keydown", (event) => {
    const action = actionOf(event);
    if (!action || event.altKey || isOverlayOpen() || state.tab === "learn") return;
    if (needsKey(event.composedPath()[0], event.key)) return;
    if (state.tab !== "segment" && !ON_EVERY_TAB.includes(action)) return;
    event.preventDefault();
    perform(action);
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
  const shortcut = ROWS.get(nameOf(event))?.[1];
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
