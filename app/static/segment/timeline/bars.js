// The card of bars: editing tools, the takes on one time axis, and the key to the colours.

import { groupingSlider } from "../../behaviors/grouping.js";
import { button, fill, h } from "../../core/dom.js";
import { assignmentItems, ignore, isConfirmed, toggleConfirmed } from "../../core/editing.js";
import { menuButton } from "../../core/overlays.js";
import { send } from "../../core/server.js";
import { state, watch } from "../../core/store.js";
import { inTurn, queued } from "../../core/turns.js";
import { disagreement } from "../../reliability/raters.js";
import { eventStrip } from "../../timing/events.js";
import { openEthogram } from "../annotating.js";
import { offer } from "../loop/offer.js";
import { progress } from "../loop/progress.js";
import { question } from "../loop/question.js";
import { nextSuggestion } from "../loop/suggestions.js";
import { MENUS } from "../menus.js";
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
    tool("Not of interest", ignore, "ignore", "Export these frames with no label (X)"),
  ];
  const menus = Object.entries(MENUS).map(([name, listItems]) =>
    menuButton(name, listItems, { look: "quiet.drop-down" }),
  );
  watch(["behaviors"], () => (confirm.disabled = !state.behaviors.length));
  watch(["tracks", "take", "frame", "selection"], () => {
    const pressed = String(isConfirmed());
    if (confirm.ariaPressed !== pressed) confirm.ariaPressed = pressed;
  });
  const attributes = { role: "toolbar", "aria-label": "Editing" };
  return h("div.tools", attributes, next, editing, h("span.spacer"), menus);
}

function viewing() {
  const hint = h("p.hint.clipped.spacer", "Click to replay, drag to select, right-click to edit.");
  const slider = groupingSlider();
  watch(["grouping"], () => (slider.hidden = !state.grouping));
  return h("footer.row", arrangingControls(), hint, slider);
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
