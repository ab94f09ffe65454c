// The top of the page: the sampler's controls, the status line, and the project.

import { button, fill, h, iconButton, setText } from "../core/dom.js";
import { redo, undo } from "../core/editing.js";
import { count, percent } from "../core/format.js";
import { clearNotices } from "../core/notices.js";
import { askToConfirm } from "../core/overlays.js";
import { remember } from "../core/preferences.js";
import { send } from "../core/server.js";
import { state, update, watch } from "../core/store.js";
import { setTheme } from "../core/theme.js";
import { queued, queuedStart } from "../core/turns.js";
import { exportMenu, projectMenu, rescueButton } from "./project.js";
import { showShortcuts } from "./shortcuts.js";

const HEADLINES = {
  running: "Sampling",
  paused: "Paused",
  finished: "Finished",
  stopped: "Stopped",
  kept: "Saved run",
};

const isSampling = () => ["running", "compiling"].includes(state.run.status);

const run = queuedStart(async () => {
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

export function header() {
  const logo = h(
    "span.logo",
    { "aria-hidden": "true" },
    [...Array(6)].map(() => h("i")),
  );
  const help = iconButton("help", "Keyboard shortcuts", showShortcuts, "Keyboard shortcuts (?)");
  const project = h("div.row.project", history(), projectMenu(), exportMenu());
  const extras = h("div.row.extras", themeButton(), help);
  return h("header.top", h("h1", logo, h("span", "mocapseg")), runControls(), statusLine(), project, extras);
}

function themeButton() {
  const element = iconButton("moon", "Dark theme", () => {
    setTheme(state.theme === "dark" ? "light" : "dark");
    remember("theme", state.theme);
  });
  watch(["theme"], () => element.setAttribute("aria-pressed", state.theme === "dark"));
  return element;
}

function runControls() {
  const control = (name, title) => {
    const action = name.toLowerCase();
    const onclick = queuedStart(() => send(action));
    return button(name, onclick, { symbol: action, title: `${name}: ${title}` });
  };
  const start = button("Run", run, { symbol: "play", look: "primary" });
  const pause = control("Pause", "halt the sampler; Run goes on from there");
  const step = button("Step", stepOn, { symbol: "step", title: "Step: make one iteration" });
  const stop = control("Stop", "end this run and keep its labels; Run then starts afresh");
  watch(["run", "takes", "connected", "project"], () => {
    const { status, stale } = state.run;
    const isIdle = !state.takes.length || !state.connected || state.project?.manual;
    const goesOn = !stale && ["paused", "finished", "kept"].includes(status);
    start.disabled = isIdle || (isSampling() && !stale);
    start.title = goesOn ? "Resume sampling" : "Find the behaviours";
    pause.disabled = isIdle || !isSampling();
    step.disabled = isIdle || isSampling();
    stop.disabled = isIdle || !(isSampling() || status === "paused");
  });
  return h(
    "div.row.run-controls",
    { role: "group", "aria-label": "Sampler" },
    start,
    pause,
    step,
    stop,
  );
}

/** What is happening, a few words on it, and how far it has come (null: unknown). */
function situation() {
  const { run, activity, upload, takes, behaviors } = state;
  if (!state.connected) return { headline: "Disconnected", detail: "" };
  if (activity) return { headline: `${activity.text}…`, detail: "", share: activity.share };
  if (upload?.share === 1) return { headline: "Adding the files…", detail: "", share: null };
  if (upload) return { headline: "Uploading…", detail: percent(upload.share), share: upload.share };
  if (state.isStarting) return { headline: "Starting…", detail: "", share: null };
  if (!state.started) return { headline: "Opening…", detail: "", share: null };
  if (run.status === "failed") return { headline: "Failed", detail: run.error };
  if (run.status === "compiling" || (run.status === "ready" && run.compiling)) {
    const next = run.status === "ready" ? "you can press Run" : "then the run starts";
    return { headline: "Compiling the sampler…", detail: `only this once; ${next}`, share: null };
  }
  if (!takes.length) return { headline: "No takes", detail: "drop some files, or open the demo" };
  if (state.project?.manual) return { headline: "Filled by hand", detail: "this tier has no run" };
  if (run.status === "ready")
    return { headline: "Ready", detail: "press Run to find the behaviours" };
  if (run.previewTakes && run.status === "running") {
    const found = behaviors.length > 0 && count(behaviors.length, "behaviour");
    const parts = [found, `first ${count(run.previewTakes, "take")}, while the rest are read`];
    return { headline: "Preview", detail: parts.filter(Boolean).join(" · "), share: null };
  }
  const isUnderWay = run.status === "running" || run.status === "paused";
  const parts = [
    `iteration ${run.iteration}${isUnderWay ? ` of ${run.iterations}` : ""}`,
    behaviors.length > 0 && count(behaviors.length, "behaviour"),
    run.stale ? "changed: Run again" : !isUnderWay && `${run.seconds} s`,
  ];
  const share = isUnderWay ? run.iteration / run.iterations : undefined;
  return { headline: HEADLINES[run.status], detail: parts.filter(Boolean).join(" · "), share };
}

function statusLine() {
  const [headline, detail, filling] = [h("strong"), h("span"), h("i")];
  const meter = h("div.meter", filling);
  // It changes several times a second, which a screen reader should not read out.
  const attributes = { role: "status", "aria-label": "Run status", "aria-live": "off" };
  const text = h("p.clipped", attributes, headline, " ", detail);
  const busy = ["activity", "upload", "isStarting", "started", "connected"];
  watch(["run", "takes", "behaviors", "project", ...busy], () => {
    const now = situation();
    setText(headline, now.headline);
    setText(detail, now.detail);
    text.title = now.detail;
    meter.style.visibility = now.share === undefined ? "hidden" : "visible";
    meter.classList.toggle("unknown", now.share === null);
    filling.style.width = `${100 * (now.share ?? 0.3)}%`;
  });
  return h("div.status", text, meter);
}

function history() {
  const back = iconButton("undo", "Undo", queued(undo));
  const forward = iconButton("redo", "Redo", queued(redo));
  watch(["project"], () => {
    const { undo, redo } = state.project ?? {};
    Object.assign(back, { disabled: !undo, title: `Undo${undo ? `: ${undo}` : ""} (Ctrl+Z)` });
    Object.assign(forward, {
      disabled: !redo,
      title: `Redo${redo ? `: ${redo}` : ""} (Ctrl+Shift+Z)`,
    });
  });
  return [back, forward];
}

/** Trouble that lasts until something is done about it. */
export function banner() {
  const element = h("div.banner", { role: "alert" });
  let shown;
  watch(["connected", "project", "run"], () => {
    const [text, ...remedies] = trouble() ?? [];
    element.hidden = !text;
    if (text !== shown) fill(element, h("p", (shown = text)), remedies);
  });
  return element;
}

function trouble() {
  if (!state.connected) {
    const text = "The server has gone. Every edit on show was saved: start it again, then reload.";
    const unsaved = "The server has gone, and the last changes could not be saved.";
    return [state.project?.problem ? unsaved : text, button("Reload", () => location.reload())];
  }
  if (state.project?.problem) {
    const text = `The latest changes are not saved. ${state.project.problem}`;
    return [text, button("Try again", () => send("save")), rescueButton()];
  }
  if (state.run.status === "failed") {
    return [`The sampler failed: ${state.run.error}`, button("Try again", run)];
  }
}
