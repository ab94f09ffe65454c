// The card of bars: editing tools, the takes on one time axis, and the key to the colours.

import { groupingSlider } from "../../behaviors/grouping.js";
import { button, fill, h, iconButton } from "../../core/dom.js";
import {
  assignmentItems,
  ignore,
  isConfirmed,
  split,
  toggleConfirmed,
} from "../../core/editing.js";
import { menuButton, openMenu } from "../../core/overlays.js";
import { send } from "../../core/server.js";
import { state, update, watch } from "../../core/store.js";
import { inTurn, queued } from "../../core/turns.js";
import { zoomBy, zoomToFit } from "../../core/zoom.js";
import { disagreement, openRaters } from "../../reliability/raters.js";
import { openSpotCheck } from "../../reliability/spot_check.js";
import { eventStrip } from "../../timing/events.js";
import { timingItems } from "../../timing/finding.js";
import { addComment, addEvent, openEthogram, openTiers } from "../annotating.js";
import { completeItems } from "../loop/complete.js";
import { offer } from "../loop/offer.js";
import { progress } from "../loop/progress.js";
import { propagationItems } from "../loop/propagation.js";
import { question } from "../loop/question.js";
import { findSimilar } from "../loop/similar.js";
import { nextSuggestion } from "../loop/suggestions.js";
import { arrangingControls } from "./arranging.js";
import { axis } from "./axis.js";
import { legend } from "./legend.js";
import { rows } from "./rows.js";

const MAX_TIER_LETTERS = 12;

export function bars() {
  const unmatched = h("p.empty", "No take matches the filter.");
  watch(["rows"], () => (unmatched.hidden = state.rows.length > 0));
  const list = h("div.plot", rows(), unmatched);
  const card = h(
    "section.card.bars",
    { "aria-label": "Bars" },
    tools(),
    axis(),
    list,
    offer(),
    progress(),
    legend(),
    h("div.bars-footer", viewing(), question(), eventStrip(), disagreement()),
    welcome(),
  );
  watch(["takes"], () => {
    const letters = Math.max(0, ...state.takes.map(({ name }) => name.length));
    card.style.setProperty("--letters", letters);
  });
  watch(["tiers"], () => {
    const letters = Math.min(Math.max(...state.tiers.map((t) => t.name.length)), MAX_TIER_LETTERS);
    card.style.setProperty("--tier", state.tiers.length > 1 ? `${7 * letters + 14}px` : "0px");
  });
  return card;
}

function tools() {
  const quiet = (label, symbol, title) => ({ symbol, title, look: "quiet", "aria-label": label });
  const tool = (label, action, ...look) => button(label, queued(action), quiet(label, ...look));
  const next = button("Next suggestion", queued(nextSuggestion), {
    symbol: "right",
    title: "Loop the stretch that is most worth your answer (N)",
  });
  const confirm = tool("Confirm", toggleConfirmed, "check", "These frames are right (C)");
  const relabel = quiet("Assign", "tag", "Give these frames a behaviour (its key)");
  const editing = [
    confirm,
    menuButton("Assign", () => inTurn(assignmentItems), relabel),
    tool("Split", split, "split", "Split the segment at the playhead (S)"),
    tool("Not of interest", ignore, "ignore", "Export these frames with no label (X)"),
  ];
  const table = iconButton("table", "Table", () => update({ showTable: !state.showTable }));
  const more = iconButton("more", "More tools", () => openMenu(more, moreItems()));
  const icons = [
    iconButton("search", "Find similar", queued(findSimilar), "Find motion like this (L)"),
    table,
    iconButton("minus", "Zoom out", () => zoomBy(0.5), "Zoom out (−)"),
    iconButton("plus", "Zoom in", () => zoomBy(2), "Zoom in (+)"),
    iconButton("fit", "Zoom to fit", zoomToFit, "Fit the selection, or everything (F)"),
    more,
  ];
  watch(["behaviors"], () => (confirm.disabled = !state.behaviors.length));
  watch(["showTable"], () => (table.ariaPressed = state.showTable));
  watch(["tracks", "take", "frame", "selection"], () => {
    const pressed = String(isConfirmed());
    if (confirm.ariaPressed !== pressed) confirm.ariaPressed = pressed;
  });
  const attributes = { role: "toolbar", "aria-label": "Editing" };
  return h("div.tools", attributes, next, editing, h("span.spacer"), icons);
}

const moreItems = () => [
  { label: "Ethogram…", hint: "names, colours and keys", action: openEthogram },
  { label: "Tiers…", hint: "arms, legs, or your own", action: openTiers },
  { label: "Add a point event…", hint: "E", action: addEvent },
  { label: "Add a comment…", hint: "/", action: addComment },
  ...timingItems(),
  "Propagation",
  ...propagationItems(),
  ...completeItems(),
  "How right are the labels?",
  {
    label: "Validate…",
    hint: "test on your own labels",
    action: () => update({ tab: "explore", exploreView: "accuracy" }),
  },
  { label: "Spot check…", hint: "name random moments", action: openSpotCheck },
  { label: "Compare raters…", hint: "agreement and consensus", action: openRaters },
];

function viewing() {
  const onchange = () => update({ showVariants: box.checked });
  const box = h("input", { type: "checkbox", onchange });
  const variants = h(
    "label.check",
    { title: "Show the style variants within each behaviour" },
    box,
    "Variants",
  );
  watch(["grouping"], () => (box.disabled = !state.grouping));
  return h("footer.row", arrangingControls(), h("span.spacer"), variants, groupingSlider());
}

function welcome() {
  const element = h("div.empty");
  const ethogram = button("Make an ethogram first", openEthogram, { look: "quiet" });
  watch(["takes", "started"], () => {
    element.hidden = state.takes.length > 0;
    if (!state.started) return fill(element, h("p", "Opening…"));
    fill(
      element,
      h("h2", "Add some takes"),
      h("p", "Drop motion-capture files, or a folder of them, anywhere on this page."),
      h(
        "div.row",
        button("Open the demo", () => send("open_demo")),
        ethogram,
      ),
    );
  });
  return element;
}
