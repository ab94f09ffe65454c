// The top of the page: the sampler's controls, the status line, and the project.

import { button, fill, h, iconButton, setText } from "../core/dom.js";
import { redo, undo } from "../core/editing.js";
import { count, percent } from "../core/format.js";
import { send } from "../core/server.js";
import { state, watch } from "../core/store.js";
import { queued } from "../core/turns.js";
import { showCommands } from "./command_list.js";
import { exportMenu, projectMenu, rescueButton } from "./project.js";
import { run, runControls } from "./run_controls.js";

const HEADLINES = {
  running: "Sampling",
  paused: "Paused",
  finished: "Finished",
  stopped: "Stopped",
  kept: "Saved run",
};

export function header() {
  const logo = h(
    "span.logo",
    { "aria-hidden": "true" },
    [...Array(6)].map(() => h("i")),
  );
  const title = "Search every command, and see its key (? or Ctrl+K)";
  const commands = button("Commands", showCommands, { symbol: "search", look: "quiet", title });
  const project = h("div.row.project", history(), projectMenu(), exportMenu());
  const extras = h("div.row.extras", commands);
  return h("header.top", h("h1", logo, h("span", "mocapseg")), runControls(), statusLine(), project, extras);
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
