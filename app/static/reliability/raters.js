// Raters: the dialog that compares them, and the strip that settles their disagreements.

import { fill, h, iconButton } from "../core/dom.js";
import { chooseFiles, download, LABEL_FILES } from "../core/files.js";
import { notify } from "../core/notices.js";
import { isOverlayOpen } from "../core/overlays.js";
import { openPanel } from "../core/panels.js";
import { takeIndex } from "../core/selection.js";
import { onEvent, send } from "../core/server.js";
import { state, update, watch } from "../core/store.js";
import { inTurn } from "../core/turns.js";
import { showTime } from "../core/zoom.js";
import { showKey } from "../segment/timeline/legend.js";

const MIN_LOOP_SECONDS = 1.5; // a disagreement may be a single frame
const MIN_SHOWN_SECONDS = 8;
const SETTLED = "Add to the consensus";

let dialog;

export function openRaters() {
  dialog = openPanel("raters", "Compare raters");
  dialog.classList.add("wide");
}

onEvent("choose_raters", () => chooseFiles("raters", LABEL_FILES));
onEvent("save_agreement", (options) => download("export_agreement", options));
onEvent("settle_raters", (options) =>
  inTurn(async () => {
    const answer = await send("start_consensus", options);
    if (!answer) return;
    dialog.close();
    update({ tab: "segment", question: null });
    visit({ ...answer.result, settled: [], tier: state.tier }, 0);
  }),
);

/** Loop the open disagreement at place `at`, which wraps around. */
function visit(settling, at) {
  const { disputes } = settling;
  if (!disputes.length) {
    update({ settling: null, selection: null, zoom: null });
    return notify("No disagreement is left. The consensus is a tier, and is exported as one.");
  }
  at = (at + disputes.length) % disputes.length;
  const [dispute, take] = [disputes[at], takeIndex(disputes[at].take)];
  const { fps, frames } = state.takes[take];
  const margin = Math.max(Math.ceil((MIN_LOOP_SECONDS * fps - dispute.stop + dispute.start) / 2), 0);
  const loop = {
    start: Math.max(dispute.start - margin, 0),
    stop: Math.min(dispute.stop + margin, frames),
  };
  const span = Math.max((3 * (dispute.stop - dispute.start)) / fps, MIN_SHOWN_SECONDS);
  if (!state.rows.includes(take)) update({ filter: "" });
  const selection = { start: dispute.start, stop: dispute.stop, isRange: true, loop };
  const place = { take, frame: loop.start, selection, behavior: null, playing: true };
  update({ ...place, settling: { ...settling, at } });
  showTime((dispute.start + dispute.stop) / 2 / fps - span / 2, span);
}

async function settle(rater) {
  const { settling } = state;
  const { labels, ...stretch } = settling.disputes[settling.at];
  if (!(await send("settle", { ...stretch, label: labels[rater] }))) return;
  const settled = [...settling.settled, [settling.at, settling.disputes[settling.at]]];
  const disputes = settling.disputes.toSpliced(settling.at, 1);
  visit({ ...settling, disputes, settled }, settling.at);
}

async function takeBack() {
  const { settling } = state;
  const last = settling.settled.at(-1);
  const isOurs = last && state.project.undo === SETTLED;
  if (!(await send("undo"))) return;
  if (!isOurs) return stop();
  const disputes = settling.disputes.toSpliced(last[0], 0, last[1]);
  visit({ ...settling, disputes, settled: settling.settled.slice(0, -1) }, last[0]);
}

const step = (by) => visit(state.settling, state.settling.at + by);
const stop = () => update({ settling: null });
const inItsTurn = (action) => () => inTurn(() => state.settling && action());

function actionOf({ key, ctrlKey, metaKey, shiftKey }) {
  if (ctrlKey || metaKey) return key === "z" && !shiftKey && takeBack;
  const rater = /^[1-9]$/.test(key) ? Number(key) - 1 : -1;
  if (rater >= 0) return () => rater < state.settling.raters.length && settle(rater);
  return { n: () => step(1), p: () => step(-1), Escape: stop }[key];
}

/** It lies over the bars' footer. While it is there, its keys come before the usual ones. */
export function disagreement() {
  const element = h("div.row.question.dispute", { role: "group", "aria-label": "Disagreement" });
  const onKey = (event) => {
    const isTyping = event.composedPath()[0].matches?.("input, textarea, select");
    const isShown = state.settling && state.tab === "segment" && !isOverlayOpen();
    const action = isShown && !isTyping && actionOf(event);
    if (!action) return;
    event.preventDefault();
    event.stopImmediatePropagation();
    inItsTurn(action)();
  };
  addEventListener("keydown", onKey, { capture: true });
  const chip = (key, name, title, action, look = {}) => {
    const badge = h("kbd");
    showKey(badge, look, key);
    const attributes = { type: "button", title, onclick: inItsTurn(action) };
    return h("button.chip", attributes, badge, h("span.clipped", name));
  };
  watch(["takes", "tier"], stop);
  watch(["question"], () => state.question && stop());
  watch(["settling"], () => {
    element.hidden = !state.settling;
    if (!state.settling) return;
    const { raters, disputes, at } = state.settling;
    const known = [state.behaviors, ...state.otherTiers].flat();
    const choices = disputes[at].labels.map((label, rater) => {
      const look = known.find(({ name }) => name === label);
      const title = `As ${raters[rater]} has it`;
      return chip(String(rater + 1), label || "Blank", title, () => settle(rater), look);
    });
    const others = [
      chip("P", "Back", "The one before", () => step(-1)),
      chip("N", "Skip", "The next one", () => step(1)),
    ];
    fill(
      element,
      h("strong", `${disputes.length} left`),
      h("div.row.choices", choices),
      h("div.row.others", others),
      iconButton("close", "Stop settling", stop, "Stop settling (Esc)"),
    );
  });
  return element;
}
