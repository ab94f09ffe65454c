// Run, Pause, Step and Stop.

import { addCommands } from "../core/commands.js";
import { button, h } from "../core/dom.js";
import { clearNotices } from "../core/notices.js";
import { askToConfirm } from "../core/overlays.js";
import { send } from "../core/server.js";
import { state, update, watch } from "../core/store.js";
import { queuedStart } from "../core/turns.js";

export const run = queuedStart(async () => {
  clearNotices();
  update({ isStarting: true });
  await send("run");
  update({ isStarting: false });
});

function stepOn() {
  const accept = queuedStart(() => send("step"));
  if (!state.run.stale || state.run.iteration < 2) return accept();
  const text =
    "The takes, settings or pins have changed, so the last run cannot go on. A step begins a new " +
    "one, whose labels replace its guesses. What you set stays.";
  askToConfirm({ title: "Start afresh?", text, verb: "Start afresh", accept });
}

const [pause, stop] = ["pause", "stop"].map((action) => queuedStart(() => send(action)));

/** An item that `isFolded` has a button only while the sampler is on show. */
function runItems() {
  const { status, stale } = state.run;
  const isIdle = !state.takes.length || !state.connected || state.project?.manual;
  const isSampling = ["running", "compiling"].includes(status);
  const isUnderWay = isSampling || status === "paused";
  const goesOn = !stale && ["paused", "finished", "kept"].includes(status);
  const item = (label, action, hint, isPossible, isFolded) => {
    return { label, action, hint, isFolded, disabled: Boolean(isIdle || !isPossible) };
  };
  return [
    item("Run", run, goesOn ? "resume sampling" : "find the behaviours", !isSampling || stale, false),
    item("Pause", pause, "halt the sampler; Run goes on from there", isSampling, !isUnderWay),
    item("Step", stepOn, "make one iteration", !isSampling, status !== "paused"),
    item("Stop", stop, "end this run and keep its labels", isUnderWay, !isUnderWay),
  ];
}

addCommands("Sampler", runItems);

export function runControls() {
  const [start, ...others] = runItems();
  const buttons = [
    button(start.label, start.action, { symbol: "play", look: "primary" }),
    ...others.map(({ label, action }) => button(label, action, { symbol: label.toLowerCase() })),
  ];
  watch(["run", "takes", "connected", "project", "showSampler"], () => {
    runItems().forEach(({ label, hint, disabled, isFolded }, at) => {
      const hidden = isFolded && !state.showSampler;
      Object.assign(buttons[at], { disabled, hidden, title: `${label}: ${hint}` });
    });
  });
  return h("div.row.run-controls", { role: "group", "aria-label": "Sampler" }, buttons);
}
