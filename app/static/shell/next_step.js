// Where a labeller stands on the way from takes to results, and what would best be done next.

import { count } from "../core/format.js";

export const RECENT_ANSWERS = 10;
const ENOUGH_RIGHT = 7; // of the recent answers, which the guesses had right already

/** {stage, advice, task} for a state of the page. `task` names the button to offer, if any. */
export function nextStep(state) {
  if (!state.takes.length) return { stage: "takes", advice: "" };
  if (["running", "compiling"].includes(state.run.status)) {
    return { stage: "behaviors", advice: "They appear on the bars as they are found." };
  }
  const present = state.behaviors.filter(({ share }) => share > 0);
  return eventStep(state, present) ?? behaviorStep(state, present) ?? checkingStep(state);
}

function eventStep({ marks: { events, doubtful }, takes }, present) {
  const unsure = events.filter(({ found, confidence }) => found && confidence < doubtful).length;
  if (unsure) {
    const advice = `${count(unsure, "event")} may be misplaced.`;
    return { stage: "checking", advice, task: "checkEvents" };
  }
  if (present.length || !events.length) return null;
  if (events.some(({ found }) => found)) {
    return { stage: "results", advice: "The events can cut cycles for mean curves.", task: "curves" };
  }
  if (new Set(events.map(({ take }) => take)).size === takes.length) return null;
  const advice = "Some takes have events. The others' can be found from them.";
  return { stage: "behaviors", advice, task: "findEvents" };
}

function behaviorStep({ project, answers }, present) {
  const stage = "behaviors";
  if (project?.manual && !present.length) {
    return { stage, advice: "This tier is filled by hand: drag across a bar, and press B." };
  }
  if (!present.length) {
    const advice = "Find what these takes share, or press N to name stretches straight away.";
    return { stage, advice, task: "run" };
  }
  // Whoever answers suggestions names behaviours on the way.
  const named = present.filter(({ isNamed }) => isNamed).length;
  if (named === present.length || answers.length) return null;
  const advice = `${named} of ${present.length} named. Watch one, and type what it is.`;
  return { stage, advice, task: "name" };
}

function checkingStep({ project, answers, progress, guesses, question }) {
  if (guesses.awaitsSpreading && !project?.manual) {
    const advice = "The imported labels can name the other frames.";
    return { stage: "checking", advice, task: "spread" };
  }
  const right = answers.slice(-RECENT_ANSWERS).filter(({ wasRight }) => wasRight).length;
  const isAllSet = project?.manual || progress?.checked >= 1;
  if (!isAllSet && right < ENOUGH_RIGHT) {
    const advice = "Answer suggestions until most are right already. Each answer spreads.";
    return { stage: "checking", advice, task: question ? undefined : "suggest" };
  }
  const reason = isAllSet ? "The labels are yours." : "Most suggestions are right already.";
  return { stage: "results", advice: `${reason} Export has the files.`, task: "explore" };
}
