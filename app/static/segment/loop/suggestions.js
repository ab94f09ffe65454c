// Suggestions: the page loops a stretch, the person names it, and the next one follows.

import { afterEdit, assign } from "../../core/editing.js";
import { labelById, mainLabel } from "../../core/labels.js";
import { notify } from "../../core/notices.js";
import { isOverlayOpen } from "../../core/overlays.js";
import { currentTake, takeIndex } from "../../core/selection.js";
import { request } from "../../core/server.js";
import { state, update, watch } from "../../core/store.js";
import { inTurn } from "../../core/turns.js";
import { reveal } from "../../core/zoom.js";
import { propagationDone } from "./propagation.js";

const BATCH = 6;
const MAX_SKIPPED = 40;
const PATIENCE_MS = 2000; // for suggestions that know the last answer, if older ones are in hand
const [MIN_REST_SHARE, MIN_REST_SECONDS] = [0.25, 0.4];
const RIGHT_SHARE = 0.9; // of a stretch that must have had the answer's label already

let [queue, skipped] = [[], []];
let fetching = null;

const overlap = (a, b) => a.take === b.take && a.start < b.stop && b.start < a.stop;

export function followAnswers() {
  const startAfresh = () => {
    [queue, skipped, fetching] = [[], [], null];
    update({ question: null, answers: [] });
  };
  watch(["takes", "tier"], startAfresh);
  watch(["selection", "take"], () => {
    // A drag that is to cover the suggestion may well begin outside it.
    const stays = state.selection?.isRange && state.question?.take === currentTake()?.name;
    if (!stays) update({ question: null });
  });
  afterEdit("labeled", recordAnswer);
  afterEdit("undone", () => {
    const last = state.answers.at(-1);
    if (!last || last.edit !== state.project.redo) return;
    update({ answers: state.answers.slice(0, -1) });
    if (state.question) ask(last.question);
  });
}

/** Loop `question`, a stretch with `choices` of {behavior, chance} and perhaps a `prompt`. */
export function ask(question) {
  const { start, stop } = question;
  const take = takeIndex(question.take);
  const choices = (question.choices ?? []).filter(({ behavior }) => labelById(behavior));
  reveal(take, question);
  update({
    take,
    frame: start,
    playing: true,
    behavior: null,
    selection: { start, stop, isRange: true },
    question: { ...question, choices, isAnswered: false },
  });
}

export function answerWith(rank) {
  const choice = state.question?.choices[rank];
  return choice && assign(choice.behavior);
}

/** It is called within a turn, so that a key pressed straight after it answers the new question. */
export async function nextSuggestion() {
  if (!state.takes.length) return;
  const { question } = state;
  if (question && !question.isAnswered) skipped = [...skipped, question].slice(-MAX_SKIPPED);
  // A propagation needs a turn to finish, so it cannot be waited for here.
  if (!question || !waiting().length) await refill();
  showNext();
}

const waiting = () => queue.filter((s) => !skipped.some((o) => overlap(s, o)));

/** Whether propagation left the stretch unnamed. */
function isUnlike({ choices = [], ...stretch }) {
  const { id } = mainLabel(takeIndex(stretch.take), stretch);
  const isOffered = choices.some(({ behavior }) => behavior === id);
  return choices.length > 0 && !isOffered && labelById(id)?.isNamed === false;
}

function showNext() {
  if (!waiting().length) skipped = [];
  const [next] = waiting();
  if (next) return ask(isUnlike(next) ? { ...next, prompt: "Is this new?" } : next);
  update({ question: null });
  notify("Nothing is left to suggest.");
}

/** An answer that comes while suggestions are on their way makes those out of date. */
async function refill() {
  const mine = request("suggest", { count: BATCH + skipped.length });
  fetching = mine;
  try {
    const found = await mine;
    if (fetching === mine) queue = found;
  } catch (error) {
    notify(error.message, "error");
  }
}

function recordAnswer(frames, before) {
  const isOpen = (stretch) => !overlap(stretch, frames);
  [queue, fetching] = [queue.filter(isOpen), null];
  if (!state.question) return;
  const { id } = mainLabel(takeIndex(frames.take), frames);
  const wasRight = before.id === id && before.share >= RIGHT_SHARE;
  const question = { ...state.question, isAnswered: true };
  const counts = !state.question.isAnswered && !isOpen(question);
  const answer = { question, wasRight, edit: state.project.undo };
  update({ question, answers: counts ? [...state.answers, answer] : state.answers });
  const rest = !isOpen(question) && remainder(question, frames);
  if (rest) ask(rest);
  else moveOn(question);
}

/** The longer part of `question` that an answer about `frames` leaves, if it is worth asking. */
function remainder(question, frames) {
  const { take, start, stop } = question;
  const [before, after] = [frames.start - start, stop - frames.stop];
  const rest = before > after ? { start, stop: frames.start } : { start: frames.stop, stop };
  const { fps } = state.takes[takeIndex(take)];
  const least = Math.max(MIN_REST_SHARE * (stop - start), MIN_REST_SECONDS * fps);
  // The chances were those of the whole stretch.
  const choices = question.choices.map(({ behavior }) => ({ behavior }));
  return Math.max(before, after) >= least && { take, ...rest, choices, prompt: "And the rest?" };
}

/** Not within a turn, so edits go on meanwhile. If the person turns elsewhere, nothing follows. */
async function moveOn(question) {
  const { selection } = state;
  const fresh = propagationDone().then(() => state.question === question && refill());
  const patience = new Promise((resolve) => setTimeout(resolve, PATIENCE_MS));
  await (waiting().length ? Promise.race([fresh, patience]) : fresh);
  while (isOverlayOpen()) await new Promise(requestAnimationFrame);
  inTurn(() => state.question === question && state.selection === selection && showNext());
}
