// The line that says how far the labelling has come. It appears with the first example.

import { button, h, setText } from "../../core/dom.js";
import { clock, count, percent } from "../../core/format.js";
import { labelById, NOT_OF_INTEREST } from "../../core/labels.js";
import { openMenu } from "../../core/overlays.js";
import { takeIndex } from "../../core/selection.js";
import { state, watch } from "../../core/store.js";
import { queued } from "../../core/turns.js";
import { RECENT_ANSWERS } from "../../shell/next_step.js";
import { completeSwitch } from "./complete.js";
import { isPropagationOn, setAutoPropagate } from "./propagation.js";
import { ask } from "./suggestions.js";

const lastPropagation = () =>
  state.propagated?.tier === state.tiers[state.tier].name ? state.propagated : null;

export function progress() {
  const box = h("input", { type: "checkbox", onchange: () => setAutoPropagate(box.checked) });
  const title = "After each correction, name the other frames from your examples";
  const toggle = h("label.check", { title }, box, "Propagate");
  const change = h("span.change.clipped", { role: "status", "aria-label": "Propagation" });
  const figures = h("span.figures", { role: "status", "aria-label": "Progress" });
  const warning = button("", () => openMenu(warning, contradictionItems()), { look: "link" });
  const parts = [toggle, completeSwitch(), change, warning, h("span.spacer"), figures];
  const element = h("div.row.progress.hint", parts);
  const keys = ["progress", "answers", "autoPropagate", "isPropagating", "propagated", "guesses"];
  watch([...keys, "tier", "isLearning"], () => {
    element.hidden = !state.progress;
    if (!state.progress) return;
    const doubted = lastPropagation()?.contradictions.length ?? 0;
    box.checked = isPropagationOn();
    toggle.hidden = state.tiers[state.tier].manual;
    change.ariaBusy = state.isPropagating;
    const done = [describeChange(), state.isLearning && "learning more…"].filter(Boolean);
    setText(change, state.isPropagating ? "working…" : done.join("; "));
    warning.hidden = !doubted;
    setText(warning.firstChild, count(doubted, "contradicting example"));
    setText(figures, describeProgress());
  });
  return element;
}

/** What the last propagation did, in words that follow "It". */
export function describeChange() {
  const changed = lastPropagation()?.changed;
  if (!changed?.length) return changed ? "changed nothing" : "";
  const rates = new Map(state.takes.map(({ name, fps }) => [name, fps]));
  const seconds = changed.reduce((sum, s) => sum + (s.stop - s.start) / rates.get(s.take), 0);
  const takes = count(new Set(changed.map(({ take }) => take)).size, "take");
  return `changed ${seconds < 60 ? `${seconds.toFixed(1)} s` : clock(seconds)} in ${takes}`;
}

function describeProgress() {
  const recent = state.answers.slice(-RECENT_ANSWERS);
  const right = recent.filter(({ wasRight }) => wasRight).length;
  const suggestions = ` · ${right} of the last ${count(recent.length, "suggestion")} already right`;
  const { checked } = state.progress;
  const share = percent(checked < 1 ? Math.min(checked, 0.99) : 1); // 100% must mean all
  return `${share} confirmed${recent.length ? suggestions : ""}`;
}

function contradictionItems() {
  const item = (example) => {
    const ids = [example.behavior || NOT_OF_INTEREST, example.likelier];
    const [given, likelier] = ids.map((id) => labelById(id)?.name ?? "another behaviour");
    const choices = ids.map((behavior) => ({ behavior }));
    return {
      label: `${given} looks like ${likelier}`,
      hint: `${example.take} ${clock(example.start / state.takes[takeIndex(example.take)].fps, 1)}`,
      action: queued(() => ask({ ...example, choices, prompt: "Which is it?" })),
    };
  };
  return lastPropagation().contradictions.map(item);
}
