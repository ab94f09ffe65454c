// The Data tab: what was read from each file, and what the analysis makes of it.

import { button, h, iconButton, keyedList } from "../core/dom.js";
import { removeTakes } from "../core/editing.js";
import { clock } from "../core/format.js";
import { seek, takeIndex } from "../core/selection.js";
import { state, watchFrames } from "../core/store.js";
import { analysis } from "./analysis.js";
import { takeDetails } from "./details.js";

const HEADINGS = ["Take", "Format", "Length", "Rate", "Units", "Up", "Landmarks", "Notes", ""];

export function dataTab() {
  const body = h("tbody");
  const show = keyedList(body, row);
  const removeAll = button("Remove all", () => removeTakes(state.takes.map(({ name }) => name)), {
    look: "link",
  });
  const empty = h(
    "p.empty",
    "Drop files anywhere on this page, and what was read from them is listed here.",
  );
  watchFrames("data", ["takes", "take"], () => {
    show(state.takes.map((take) => ({ ...take, id: take.key })));
    removeAll.hidden = !(empty.hidden = state.takes.length > 0);
  });
  const table = h(
    "table",
    { "aria-label": "Takes" },
    h(
      "thead",
      h(
        "tr",
        HEADINGS.map((text) => h("th", text)),
      ),
    ),
    body,
  );
  const list = h(
    "section.card.take-list",
    h(
      "header",
      h("h2", "Takes"),
      h("p.hint", "choose one to correct it"),
      h("span.spacer"),
      removeAll,
    ),
    h("div.plot", h("div.scroller", table), empty),
  );
  return h("div.data-tab", list, takeDetails(), analysis());
}

function row(take) {
  const choose = (event) => event.target.closest(".button") || seek(0, takeIndex(take.name));
  const landmarks = take.landmarks ? take.landmarks.split(" ").length : 0;
  const notes = take.notes.join(" ");
  const element = h(
    "tr",
    { onclick: choose },
    h(
      "th",
      { scope: "row" },
      h("button.take-name.clipped", { type: "button", title: take.name }, take.name),
    ),
    h("td", take.format),
    h("td", { title: `${take.frames} frames` }, clock(take.frames / take.fps, 1)),
    h("td", `${Number(take.fps.toFixed(3))} Hz`),
    h("td", take.isTable ? "–" : take.units),
    h("td", take.isTable ? "–" : take.upAxis.toUpperCase()),
    h(
      "td",
      { title: take.landmarks },
      take.isTable ? "–" : `${landmarks} from ${take.points} points`,
    ),
    h("td.clipped.notes", { title: notes }, notes),
    h(
      "td",
      iconButton("trash", `Remove ${take.name}`, () => removeTakes([take.name])),
    ),
  );
  return { element, show: (_, index) => element.classList.toggle("current", index === state.take) };
}
