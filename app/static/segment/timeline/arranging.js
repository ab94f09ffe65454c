// Which takes are on the bars, and in what order.

import { h, select, setValue } from "../../core/dom.js";
import { behaviorById, segmentsOf, sharesOf } from "../../core/labels.js";
import { state, update, watch } from "../../core/store.js";

const FEW_TAKES = 8; // these all fit on the bars, so they need no filter
const NAMES = new Intl.Collator("en", { numeric: true });

/** Highest score first. Each take is scored once. */
const byScore = (score) => (takes) => {
  const scores = new Map(takes.map((take) => [take, score(take)]));
  return takes.sort((a, b) => scores.get(b) - scores.get(a));
};

function doubt(take) {
  const labeled = segmentsOf(take).filter((segment) => segment.behavior);
  const frames = labeled.reduce((sum, s) => sum + (s.stop - s.start) * (1 - s.confidence), 0);
  return frames / state.takes[take].frames;
}

const ORDERS = {
  added: ["As added", (takes) => takes],
  name: [
    "By name",
    (takes) => takes.sort((a, b) => NAMES.compare(state.takes[a].name, state.takes[b].name)),
  ],
  length: ["Longest first", byScore((take) => state.takes[take].frames / state.takes[take].fps)],
  doubt: ["Most doubtful first", byScore(doubt)],
  share: ["Most of the selected behaviour", byScore((take) => sharesOf(take).get(sortedBy) ?? 0)],
};

let sortedBy = null; // fixed when the order is chosen, so that a click does not shuffle the rows

function matches(take, text) {
  const has = (thing) => thing?.name.toLowerCase().includes(text);
  return has(state.takes[take]) || segmentsOf(take).some((s) => has(behaviorById(s.behavior)));
}

export function arrangeRows() {
  watch(["order"], () => (sortedBy = state.behavior));
  watch(["takes", "tracks", "behaviors", "filter", "order"], () => {
    const text = state.filter.trim().toLowerCase();
    const kept = [...state.takes.keys()].filter((take) => !text || matches(take, text));
    const rows = ORDERS[state.order][1](kept);
    if (rows.join() !== state.rows.join()) update({ rows });
  });
}

export const hasManyTakes = () => state.takes.length > FEW_TAKES;

export function arrangingControls() {
  const oninput = () => update({ filter: filter.value });
  const title = "Show the takes with this in their name or in a behaviour's";
  const filter = h("input", {
    type: "search",
    placeholder: "Filter",
    "aria-label": "Filter takes",
    title,
    oninput,
  });
  const orders = Object.entries(ORDERS).map(([key, [text]]) => [key, text]);
  watch(["filter"], () => setValue(filter, state.filter));
  const sort = select("Sort takes", orders, (order) => update({ order }));
  const element = h("div.row.arranging", filter, sort);
  watch(["takes", "showArranging"], () => {
    element.hidden = !hasManyTakes() && !state.showArranging;
    // A filter that is out of sight must not hide takes.
    if (element.hidden) update({ filter: "", order: (sort.value = "added") });
  });
  return element;
}
