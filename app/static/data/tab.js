// The Data tab: what was read from each file, and what the analysis makes of it.

import { button, h } from "../core/dom.js";
import { fileInput } from "../core/files.js";
import { embedded } from "../core/panels.js";
import { across, down, pane } from "../core/panes.js";
import { send } from "../core/server.js";
import { state, watch } from "../core/store.js";
import { togetherLink } from "./questions.js";

export function dataTab() {
  const form = (name, keys) => h("div.plot", h("div.scroller.data-form", embedded(name, keys)));
  const details = h("section.card", { "aria-label": "Chosen take" }, form("take", ["take"]));
  const title = h("header", h("h2", "Analysis"));
  const analysis = h("section.card", { "aria-label": "Analysis" }, title, form("analysis"));
  return down(
    "1",
    pane("Takes", takeList(), "1.2"),
    across("1", pane("Chosen take", details), pane("Analysis", analysis)),
  );
}

function takeList() {
  const input = fileInput("Attributes file", "attributes", { accept: ".csv,.tsv,.txt" });
  const link = (label, action) => button(label, action, { look: "link" });
  const links = [
    link("Read attributes from a CSV", () => input.click()),
    link("Remove all", () => send("remove_takes", { takes: state.takes.map(({ name }) => name) })),
  ];
  watch(["takes"], () => links.forEach((one) => (one.hidden = !state.takes.length)));
  const hint = h("p.hint.clipped", "choose one to correct it");
  return h(
    "section.card.take-list",
    { "aria-label": "Takes" },
    h("header", h("h2", "Takes"), hint, h("span.spacer"), togetherLink(), links, input),
    h("div.folder-report", embedded("report")),
    h("div.plot", embedded("takes", ["take"])),
  );
}
