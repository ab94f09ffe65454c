// Whether charts, statistics and exports are made from all labels, or only from checked ones.

import { h } from "../core/dom.js";
import { send } from "../core/server.js";
import { state, watch } from "../core/store.js";

const LABEL = "Checked labels only";
const MEANING =
  "Leave the guesses out of charts, statistics and exports, and the takes with nothing checked";

const choose = (checked_only) => send("use_checked_only", { checked_only });

/** It shows only while it would make a difference. */
export function checkedOnlySwitch(isNeeded, keys) {
  const box = h("input", { type: "checkbox", onchange: () => choose(box.checked) });
  const element = h("label.check", { title: MEANING }, box, LABEL);
  watch(["guesses", ...keys], () => {
    const { note, checkedOnly } = state.guesses;
    box.checked = checkedOnly;
    element.hidden = !isNeeded() || !(note || checkedOnly);
  });
  return element;
}

/** The top of the Export menu, which `reopen` shows again. */
export function checkedOnlyItems(reopen) {
  const { noteOfAllTiers, checkedOnly } = state.guesses;
  if (!noteOfAllTiers && !checkedOnly) return [];
  const action = () => choose(!checkedOnly).then(reopen);
  return [
    checkedOnly ? "Guesses are left out." : noteOfAllTiers,
    { label: LABEL, hint: checkedOnly ? "on" : "off", action },
  ];
}
