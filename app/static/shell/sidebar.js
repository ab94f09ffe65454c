// The sidebar: the labeller's steps, any reference labels, and the sampler.

import { h, iconButton, setText } from "../core/dom.js";
import { REFERENCE_KEYS, shownReference } from "../core/labels.js";
import { send } from "../core/server.js";
import { state, watch } from "../core/store.js";
import { showSidebar } from "./appearance.js";
import { samplerDrawer } from "./sampler.js";
import { steps } from "./steps.js";

export function sidebar() {
  return h("aside.sidebar", h("section", steps()), reference(), samplerDrawer());
}

/** Brings back the sidebar, which the View menu hides. */
export function sidebarButton(shell) {
  const element = iconButton("sidebar", "Show the sidebar", () => showSidebar(true));
  element.classList.add("sidebar-button");
  watch(["showSidebar"], () => {
    shell.classList.toggle("no-sidebar", !state.showSidebar);
    element.hidden = state.showSidebar;
  });
  return element;
}

function reference() {
  const remove = iconButton("close", "Remove the reference labels", () => send("remove_reference"));
  const distance = h("strong");
  const title = "The share of frames that differ, after pairing behaviours with reference labels";
  const score = h(
    "p.field",
    { title, role: "status", "aria-live": "off" },
    "Hamming distance ",
    distance,
  );
  const section = h(
    "section",
    h("div.field", h("h2", "Reference labels"), remove),
    score,
    h("p.hint", "Under the bars. No run sees them."),
  );
  watch(REFERENCE_KEYS, () => {
    section.hidden = !shownReference();
    setText(distance, state.reference?.hamming?.toFixed(3) ?? "–");
  });
  return section;
}
