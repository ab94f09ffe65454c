// The sidebar's way from takes to results, with the next step on offer.

import { button, h, setText } from "../core/dom.js";
import { selectBehavior } from "../core/selection.js";
import { state, update, watch } from "../core/store.js";
import { inTurn, queued } from "../core/turns.js";
import { sources } from "../data/sources.js";
import { propagateNow } from "../segment/loop/propagation.js";
import { nextSuggestion } from "../segment/loop/suggestions.js";
import { nextDoubtful } from "../timing/events.js";
import { openEvents } from "../timing/finding.js";
import { nextStep } from "./next_step.js";
import { run } from "./run_controls.js";
import { rename } from "./shortcuts.js";

const STAGES = { takes: "Takes", behaviors: "Behaviours", checking: "Checking", results: "Results" };

async function nameNext() {
  await inTurn(() => {
    const unnamed = state.behaviors.filter(({ isNamed, share }) => !isNamed && share > 0);
    if (unnamed.length) selectBehavior(unnamed.sort((a, b) => b.share - a.share)[0].id);
  });
  rename();
}

const explore = (view) => () => update({ tab: "explore", ...view });

const TASKS = {
  run: ["Find the behaviours", run],
  name: ["Name the next", nameNext],
  findEvents: ["Find the other events", openEvents],
  checkEvents: ["Check the events", queued(() => nextDoubtful(null))],
  spread: ["Guess the rest", propagateNow],
  suggest: ["Check a stretch", queued(nextSuggestion)],
  curves: ["See the curves", explore({ exploreView: "mean_curves" })],
  explore: ["See the results", explore({ exploreView: "time_budget", exploreChart: "time_budget" })],
};

export function steps() {
  let step;
  const act = () => {
    if (step.stage !== "results") update({ tab: "segment" });
    TASKS[step.task][1]();
  };
  const [advice, offer] = [h("p"), button("", act)];
  const next = h("div.stacked.next-step", { role: "group", "aria-label": "Next step" }, advice, offer);
  const items = Object.entries(STAGES).map(([stage, name], at) =>
    h("li", h("h2", h("i", { "aria-hidden": "true" }, at + 1), name), stage === "takes" && sources()),
  );
  const keys = ["takes", "run", "behaviors", "marks", "project", "answers", "progress", "guesses"];
  watch([...keys, "question"], () => {
    step = nextStep(state);
    const current = Object.keys(STAGES).indexOf(step.stage);
    items.forEach((item, at) => {
      item.classList.toggle("done", at < current);
      item.ariaCurrent = at === current ? "step" : null;
    });
    if (next.parentNode !== items[current]) items[current].append(next);
    next.hidden = !step.advice;
    offer.hidden = !step.task;
    setText(advice, step.advice);
    setText(offer.firstChild, TASKS[step.task]?.[0] ?? "");
  });
  return h("ol.steps", { "aria-label": "Steps" }, items);
}
