// The strip under the bars that offers to spread an import, or to rein in a rare behaviour.

import { button, fill, h, iconButton } from "../../core/dom.js";
import { count } from "../../core/format.js";
import { state, watch } from "../../core/store.js";
import { queued } from "../../core/turns.js";
import { completeLabeledTakes } from "./complete.js";
import { propagateNow } from "./propagation.js";

/** What to offer now, as {kind, text, verb, action}, if anything. */
function currentOffer() {
  const { awaitsSpreading, overspread, labeledTakes } = state.guesses;
  if (state.tiers[state.tier].manual || !labeledTakes.length) return null;
  if (awaitsSpreading) {
    const text = "The imported labels are as they came. Guess the other frames from them?";
    return { kind: "spread", text, verb: "Spread the labels", action: propagateNow };
  }
  if (!overspread) return null;
  const takes = count(labeledTakes.length, "labelled take");
  const text = `${overspread} If you marked every bout in the ${takes}, their blanks can teach what it is not.`;
  return { kind: "complete", text, verb: "Mark as complete", action: completeLabeledTakes };
}

export function offer() {
  const element = h("div.row.offer-strip", { role: "group", "aria-label": "Offer" });
  let [dismissed, shown] = ["", ""];
  const show = () => {
    const { kind, text, verb, action } = currentOffer() ?? {};
    if (kind !== dismissed && (kind || dismissed === "spread")) dismissed = "";
    element.hidden = !kind || kind === dismissed;
    if (element.hidden || text === shown) return;
    const dismiss = () => {
      dismissed = kind;
      show();
    };
    const accept = button(verb, queued(action), { look: "primary" });
    fill(element, h("p", (shown = text)), accept, iconButton("close", "Not now", dismiss));
  };
  watch(["guesses", "tier"], show);
  return element;
}
