// Completely labelled takes and stretches, in which a blank means "none of these behaviours".

import { h } from "../../core/dom.js";
import { count } from "../../core/format.js";
import { currentTake, takeIndex } from "../../core/selection.js";
import { send } from "../../core/server.js";
import { state, watch } from "../../core/store.js";
import { inTurn, queued } from "../../core/turns.js";

const MEANING =
  "Every bout in this take is marked. Its blanks then mean none of these behaviours: they teach " +
  "that, and get no guesses. Confirm the right guesses first.";

const whole = (take) => ({ take, start: 0, stop: state.takes[takeIndex(take)].frames });

const isComplete = ({ take, start, stop }) =>
  state.complete.some((each) => each.take === take && each.start <= start && stop <= each.stop);

const mark = (stretches, complete) => send("mark_complete", { stretches, complete });

export const completeLabeledTakes = () => mark(state.guesses.labeledTakes.map(whole), true);

export function completeSwitch() {
  const onchange = () => {
    const [stretch, wanted] = [whole(currentTake().name), box.checked];
    inTurn(() => mark([stretch], wanted).then(show));
  };
  const box = h("input", { type: "checkbox", onchange });
  const show = () => {
    const take = currentTake()?.name;
    box.checked = Boolean(take) && isComplete(whole(take));
    box.indeterminate = !box.checked && state.complete.some((each) => each.take === take);
  };
  watch(["complete", "take", "takes"], show);
  return h("label.check", { title: MEANING }, box, "Take is complete");
}

export function completeItems() {
  const take = currentTake()?.name;
  if (!take) return [];
  const item = (label, stretches) => {
    const isOn = stretches.length > 0 && stretches.every(isComplete);
    const action = queued(() => mark(stretches, !isOn));
    return { label, hint: isOn ? "on" : "off", disabled: !stretches.length, action };
  };
  const { labeledTakes } = state.guesses;
  const { start, stop } = state.selection ?? {};
  return [
    "Completely labelled: a blank means none",
    item("The selection is complete", state.selection ? [{ take, start, stop }] : []),
    item("This take is complete", [whole(take)]),
    labeledTakes.length > 1 &&
      item(`All ${count(labeledTakes.length, "take")} with your labels are complete`, labeledTakes.map(whole)),
  ];
}
