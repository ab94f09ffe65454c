// The dialogs that find events and repetitions.

import { button, h, select, swatch } from "../core/dom.js";
import { openDialog } from "../core/overlays.js";
import { send } from "../core/server.js";
import { state } from "../core/store.js";
import { inTurn, queued } from "../core/turns.js";
import { eventColor, isDoubtful, nextDoubtful } from "./events.js";

export function timingItems() {
  const doubtful = state.marks.events.filter(isDoubtful).length;
  const check = { label: "Check doubtful events", hint: String(doubtful) };
  return [
    { label: "Find events like mine…", hint: "from one example", action: openEvents },
    doubtful > 0 && { ...check, action: queued(() => nextDoubtful(null)) },
    { label: "Find repetitions…", hint: "or cycles", action: openRepetitions },
  ];
}

/** A box for each of {value, name, color, note, checked}, and a function giving those ticked. */
function checkList(legend, items) {
  const boxes = items.map(({ checked }) => h("input", { type: "checkbox", checked }));
  const lines = items.map(({ name, color, note }, at) =>
    h("label.check", boxes[at], swatch(color), h("span.clipped", name), h("small", note)),
  );
  const chosen = () => items.filter((_, at) => boxes[at].checked).map(({ value }) => value);
  return [h("fieldset.check-list", h("legend", legend), lines), chosen];
}

function openFinder(title, content, find, clearing) {
  const run = (action) => () => {
    dialog.close();
    inTurn(action);
  };
  const clear = run(() => send(clearing));
  const buttons = [
    clearing && button("Clear what was found", clear, { look: "quiet" }),
    button("Find", run(find), { look: "primary", autofocus: true }),
  ];
  const dialog = openDialog(title, h("div.finder", content), h("footer", buttons));
}

export function openEvents() {
  const { events } = state.marks;
  const title = "Find events like mine";
  const names = [...Map.groupBy(events, ({ label }) => label)]
    .map(([name, own]) => [name, own.filter(({ found }) => !found).length])
    .filter(([, count]) => count)
    .sort();
  if (!names.length) {
    const text =
      "Go to a frame where the event happens, such as a foot strike, and press E to mark it. " +
      "One example of each name is enough; five are better.";
    return openDialog(title, h("p", text));
  }
  const [list, chosen] = checkList(
    "Events",
    names.map(([name, count]) => {
      return { value: name, name, color: eventColor(name), note: `${count} marked`, checked: true };
    }),
  );
  const places = [["", "Everywhere"], ...state.behaviors.map(({ id, name }) => [id, name])];
  const where = select("Where", places, () => null, "");
  const hint = "Found events are hollow. Yours stay, and none comes back where you deleted one.";
  openFinder(
    title,
    [list, h("label.stacked", "Where", where), h("p.hint", hint)],
    () => send("find_events", { labels: chosen(), behavior: Number(where.value) || null }),
    events.some(({ found }) => found) && "clear_found_events",
  );
}

function openRepetitions() {
  const present = state.behaviors.filter(({ seconds }) => seconds > 0);
  const names = [...new Set(state.marks.events.map(({ label }) => label))].sort();
  const title = "Find repetitions";
  if (!present.length && !names.length) {
    return openDialog(title, h("p", "There are no bouts to cut yet. Press Run, or label some."));
  }
  const hasNames = present.some(({ isNamed }) => isNamed);
  const [list, chosen] = checkList(
    "In the bouts of",
    present.map((each) => ({ ...each, value: each.id, checked: each.isNamed || !hasNames })),
  );
  const ways = names.map((name) => [name, `In cycles, at each ${name}`]);
  const how = select("Cut", [["", "Where the motion repeats"], ...ways], () => null, "");
  const hint =
    "To give an example, drag across one repetition, right-click and mark it. " +
    "Found repetitions are dashed; drag their edges, or right-click to correct them.";
  const find = () => {
    const event = how.value || null;
    const isEverywhere = event && chosen().length === present.length;
    return send("find_repetitions", { behaviors: isEverywhere ? null : chosen(), event });
  };
  openFinder(
    title,
    [
      present.length > 0 && list,
      names.length > 0 && h("label.stacked", "Cut", how),
      h("p.hint", hint),
    ],
    find,
    state.repetitions.byteLength > 0 && "clear_found_repetitions",
  );
}
