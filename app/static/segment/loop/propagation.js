// Propagation after each correction; app/session/propagation.py is the server's half.

import { afterEdit, target } from "../../core/editing.js";
import { notify } from "../../core/notices.js";
import { recall, remember } from "../../core/preferences.js";
import { selectStretch, takeIndex } from "../../core/selection.js";
import { request, send } from "../../core/server.js";
import { state, update, watch } from "../../core/store.js";
import { inTurn, queued } from "../../core/turns.js";

const MAX_ATTEMPTS = 3;
const PAUSE = 1500; // milliseconds without a correction, before the slow learners start

let wanted = null; // {tier, join}: only the latest is kept, so quick edits do not queue up work
let running = Promise.resolve();
let unfinished = null; // the tier whose quick propagation a slow one would improve
let lastProblem = "";
const toldNotes = new Set();

/** Resolves once no propagation is under way. Never wait for it within a turn without a limit. */
export const propagationDone = () => running;

/** Imported labels stay as they came until the person asks for them to be spread. */
export const isPropagationOn = () => state.autoPropagate && !state.guesses.awaitsSpreading;

export function followCorrections() {
  update({ autoPropagate: recall("propagate") ?? true });
  watch(["corrections"], () => {
    const { count, tier } = state.corrections;
    const isManual = state.tiers.find(({ name }) => name === tier)?.manual;
    update({ propagated: null });
    if (count && isPropagationOn() && !isManual) propagate({ tier, join: true });
  });
  const forget = () => update({ propagated: null });
  watch(["takes"], forget);
  afterEdit("undone", forget);
}

export function setAutoPropagate(autoPropagate) {
  remember("propagate", autoPropagate);
  update({ autoPropagate });
  if (autoPropagate && state.progress && !state.tiers[state.tier].manual) propagateNow();
}

export const propagateNow = () => propagate({ tier: state.tiers[state.tier].name, join: false });

/** The typical segments of a named behaviour serve as examples too. */
const hasExamples = () => state.progress || state.behaviors.some(({ isNamed }) => isNamed);

export const propagationItems = () => [
  {
    label: "Propagate after each correction",
    hint: isPropagationOn() ? "on" : "off",
    action: () => setAutoPropagate(!isPropagationOn()),
  },
  { label: "Propagate now", disabled: !hasExamples(), action: propagateNow },
  {
    label: "Remove propagated labels",
    disabled: !hasExamples(),
    action: queued(async () => (await send("clear_propagation")) && update({ propagated: null })),
  },
];

function propagate(wish) {
  wanted = wish;
  if (!state.isPropagating) running = work();
}

async function work() {
  update({ isPropagating: true });
  while (wanted) {
    const wish = wanted;
    wanted = null;
    await attempt({ ...wish, quick: wish.join }).catch((error) => report(error, wish.join));
  }
  update({ isPropagating: false });
  if (unfinished && !state.isLearning) improve();
}

/** Follows quick propagations with a slow one, beside the person's further corrections. */
async function improve() {
  update({ isLearning: true });
  while (unfinished) {
    const tier = unfinished;
    unfinished = null;
    await new Promise((resolve) => setTimeout(resolve, PAUSE));
    await running;
    if (!unfinished)
      await attempt({ tier, join: true, quick: false }).catch((error) => report(error, true));
  }
  update({ isLearning: false });
}

function report({ message }, isUnasked) {
  // The same cause would be reported after every correction.
  if (message !== lastProblem || !isUnasked) notify((lastProblem = message), "warning");
}

/** Any edit outdates a plan. If that was no correction and no undo, the plan is made again. */
async function attempt({ tier, join, quick }) {
  const isWanted = () => !wanted && (!join || (isPropagationOn() && !state.project.redo));
  for (let tries = 0; tries < MAX_ATTEMPTS; tries++) {
    if (!(await request("plan_propagation", { tier, quick }))) return;
    while (state.boundary) await new Promise(requestAnimationFrame);
    if (await inTurn(() => !isWanted() || apply(join, quick))) return;
    if (join && !quick && unfinished) return;
  }
}

/** Resolves with false if the plan was outdated. */
async function apply(join, quick) {
  if (state.boundary) return false;
  const keep = state.selection?.isRange === false ? target() : null;
  const reply = await send("apply_propagation", { keep, join, quick });
  if (!reply?.result) return !reply;
  update({ propagated: reply.result });
  unfinished = reply.result.isFinal ? null : reply.result.tier;
  for (const note of reply.result.notes) {
    if (!toldNotes.has(note)) notify(note, "warning");
    toldNotes.add(note);
  }
  // Its neighbours may now have the same name, but the next key must act on the same frames.
  if (keep && state.selection && takeIndex(keep.take) === state.take)
    selectStretch(state.take, keep);
  return true;
}
