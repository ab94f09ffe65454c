// The legend: each behaviour's colour, key and name.

import { h, keyedList, setText } from "../../core/dom.js";
import { assign } from "../../core/editing.js";
import { percent, readableOn } from "../../core/format.js";
import { clearSelection, selectBehavior } from "../../core/selection.js";
import { state, watchFrames } from "../../core/store.js";
import { queued } from "../../core/turns.js";

const MAX_SPELLED_OUT = 12;

export function legend() {
  const element = h("div.legend", { role: "group", "aria-label": "Behaviours" });
  const show = keyedList(element, chip);
  // Names come first: they are what the keys are pressed for.
  const ordered = () => state.behaviors.toSorted((a, b) => b.isNamed - a.isNamed);
  watchFrames("segment", ["behaviors", "behavior"], () => show(ordered()));
  return element;
}

/** Show a behaviour's key in `badge`, on its colour. */
export function showKey(badge, { color }, key) {
  setText(badge, key);
  badge.style.cssText = color ? `background:${color};color:${readableOn(color)}` : "";
}

function chip({ id }) {
  const [badge, text] = [h("kbd"), h("span.clipped")];
  const onclick = queued(() => {
    if (state.question) return assign(id);
    return state.behavior === id ? clearSelection() : selectBehavior(id);
  });
  const element = h("button.chip", { type: "button", onclick }, badge, text);
  return {
    element,
    show(behavior) {
      const { name, isNamed, key, share, description } = behavior;
      const isSpelledOut = isNamed || state.behaviors.length <= MAX_SPELLED_OUT;
      showKey(badge, behavior, key);
      // The bars show an unnamed behaviour by its number, so its chip must too.
      setText(text, isSpelledOut ? name : String(id));
      text.hidden = !isSpelledOut && key === String(id);
      const facts = [
        description,
        `${percent(share)} of all takes' time`,
        key && `press ${key} to assign it`,
      ];
      element.title = facts.filter(Boolean).join("; ");
      element.ariaLabel = name;
      element.ariaPressed = state.behavior === id;
    },
  };
}
