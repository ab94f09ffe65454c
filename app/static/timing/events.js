// Point events: their look, the one that is held, and going through the doubtful ones.

import { addCommands } from "../core/commands.js";
import { fill, h, iconButton } from "../core/dom.js";
import { percent } from "../core/format.js";
import { notify } from "../core/notices.js";
import { takeIndex } from "../core/selection.js";
import { send } from "../core/server.js";
import { state, update, watch } from "../core/store.js";
import { colors } from "../core/theme.js";
import { queued } from "../core/turns.js";
import { shownTime, showTime } from "../core/zoom.js";

const NAME_COLORS = ["#d6336c", "#a3160f", "#0b8f8f", "#1a3fa8", "#7b35b8", "#2f7a1c"];
const CHECKED_SPAN = 6; // seconds on show round an event that is being checked

/** The ethogram's colour for a name; else ink, or one of a few where there are several names. */
export function eventColor(label) {
  const { kinds } = state.marks;
  const names = kinds.map(({ name }) => name).sort();
  const own = names.length > 1 && NAME_COLORS[names.indexOf(label) % NAME_COLORS.length];
  return kinds.find(({ name }) => name === label)?.color || own || colors.ink;
}

export const isDoubtful = ({ found, confidence }) => found && confidence < state.marks.doubtful;

export const describeEvent = ({ label, frame, comment, found, confidence }) =>
  [label, `frame ${frame + 1}`, found && `found, confidence ${percent(confidence)}`, comment]
    .filter(Boolean)
    .join(" · ");

const heldEvent = () => state.heldEvent && state.marks.events.find((e) => e.id === state.heldEvent);

/** Show the event's frame, and let the keys act on it. */
export function holdEvent({ id, take, frame }) {
  update({ take: takeIndex(take), frame, playing: false, selection: null, question: null });
  update({ heldEvent: id });
}

const letGo = () => update({ heldEvent: null, isCheckingEvents: false });

export const moveEvent = ({ id }, frame) => send("move_event", { event: id, frame });

/** The least certain first. After the last comes the first of those that were skipped. */
export function nextDoubtful(after = heldEvent()) {
  const order = (a, b) => a.confidence - b.confidence || a.id - b.id;
  const waiting = state.marks.events.filter(isDoubtful).sort(order);
  const next = waiting.find((event) => after && order(event, after) > 0) ?? waiting[0];
  if (!next) {
    letGo();
    return notify("No doubtful events are left.");
  }
  holdEvent(next);
  if (!state.rows.includes(state.take)) update({ filter: "" });
  const span = Math.min(shownTime().span, CHECKED_SPAN);
  showTime(next.frame / state.takes[state.take].fps - span / 2, span);
  update({ isCheckingEvents: true });
}

/** A function that makes an edit of the held event, and goes on if the person is checking. */
const settling = (edit) => async () => {
  const [event, goesOn] = [heldEvent(), state.isCheckingEvents];
  if (event && (await edit(event)) && goesOn) nextDoubtful(event);
};
const accept = settling(({ id }) => send("accept_events", { events: [id] }));
const moveHere = settling((event) => moveEvent(event, Math.floor(state.frame)));
const remove = settling(({ id }) => send("remove_event", { event: id }));
const skip = () => nextDoubtful();
const KEYS = {
  ...{ enter: accept, c: accept, m: moveHere },
  ...{ delete: remove, x: remove, n: skip, escape: letGo },
};

/** What a key does while an event is held, in place of what it does to segments. */
export const eventAction = (key) => state.heldEvent && KEYS[key];

function heldEventItems() {
  const item = (label, key, action) => {
    return { label, keys: [key], disabled: !heldEvent(), action: queued(action) };
  };
  return [
    item("Accept the selected event", "Enter", accept),
    item("Move the selected event here", "M", moveHere),
    item("Delete the selected event", "X", remove),
    item("Skip the selected event", "N", skip),
  ];
}

addCommands("Events", heldEventItems, "segment");

/** It lies over the bars' footer, as a suggestion does. */
export function eventStrip() {
  const element = h("div.row.question", { role: "group", "aria-label": "Event" });
  const offer = (name, key, action, title = name) => {
    const attributes = { type: "button", onclick: queued(action), title, "aria-keyshortcuts": key };
    return h("button.chip", attributes, h("kbd", key), h("span", name));
  };
  watch(["heldEvent", "marks"], () => {
    const event = heldEvent();
    element.hidden = !event;
    if (!event) return;
    const left = state.marks.events.filter(isDoubtful).length;
    fill(
      element,
      h("span.clipped", { title: describeEvent(event) }, describeEvent(event)),
      h(
        "div.row.others",
        event.found && offer("Accept", "Enter", accept),
        offer("Move here", "M", moveHere, "Move it to the playhead, which ← and → step"),
        offer("Delete", "X", remove),
        left > 0 && offer(`Next of ${left}`, "N", skip, "The next doubtful event"),
      ),
      iconButton("close", "Let go of the event", letGo, "Let go of the event (Esc)"),
    );
  });
  watch(["selection", "question", "take", "marks"], () => {
    const isAway = heldEvent()?.take !== state.takes[state.take]?.name;
    if (state.heldEvent && (isAway || state.selection || state.question)) letGo();
  });
  return element;
}
