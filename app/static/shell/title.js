// The project's name and whether it is saved, and the offer of the last project.

import { button, fill, h, setText } from "../core/dom.js";
import { count } from "../core/format.js";
import { request, send } from "../core/server.js";
import { state, watch } from "../core/store.js";
import { accountMenu } from "./identity.js";

export function projectTitle() {
  const name = h("strong.clipped", { role: "status", "aria-label": "Project name" });
  const saving = h("span.saving.hint", { role: "status", "aria-label": "Saving" });
  watch(["project", "takes"], () => {
    setText(name, projectName());
    name.title = state.project?.path ?? "";
    document.title = name.textContent ? `${name.textContent} · mocapseg` : "mocapseg";
  });
  watch(["project", "unanswered", "connected"], () => {
    const { path, problem, inNotebook } = state.project ?? {};
    const saved = state.unanswered ? "Saving…" : "Saved";
    const unfiled = inNotebook ? "In memory only" : "";
    setText(saving, problem ? "Not saved" : path && state.connected ? saved : unfiled);
    saving.title = problem || (path ? `Every change is saved in ${path}` : "Project > Save as");
    saving.classList.toggle("failing", Boolean(problem));
  });
  return h("div.row.project-title", lastProjectOffer(), name, saving, accountMenu());
}

function projectName() {
  const { project, takes } = state;
  if (!project) return "";
  const isDemo = takes.length > 0 && takes.every((take) => take.generated);
  return project.name || (isDemo ? "Demo" : "Untitled");
}

/** Shown on the bare address, until there is work here that has a file of its own. */
function lastProjectOffer() {
  const element = h("div.row.offer");
  const isWanted = () => state.started && state.project?.offersLast && !state.project.path;
  watch(["started"], async () => {
    const [last] = isWanted() ? await request("list_recent").catch(() => []) : [];
    if (!last) return;
    const reopen = () => send("open_project", { path: last.path });
    const title = `Your last project, with ${count(last.takes, "take")}: ${last.path}`;
    fill(element, button(`Reopen “${last.title}”`, reopen, { symbol: "folder", title }));
  });
  watch(["started", "project"], () => (element.hidden = !isWanted()));
  return element;
}
