// The page's frame: header, sidebar and tabs. Each tab is built when it is first shown.

import { behaviorsTab } from "./behaviors/tab.js";
import { addCommands } from "./core/commands.js";
import { fill, h } from "./core/dom.js";
import { acceptDrops } from "./core/files.js";
import { notices } from "./core/notices.js";
import { overlays, tooltip } from "./core/overlays.js";
import { connectPanels, unplacedPanels } from "./core/panels.js";
import { connect, send } from "./core/server.js";
import { state, update, watch } from "./core/store.js";
import { dataTab } from "./data/tab.js";
import { diagnosticsTab } from "./diagnostics/diagnostics.js";
import { exploreTab } from "./explore/tab.js";
import { learnTab } from "./learn/learn.js";
import { offerTrainingSet } from "./reliability/training_set.js";
import { startLabeling } from "./segment/start.js";
import { segmentTab } from "./segment/tab.js";
import { recallAppearance } from "./shell/appearance.js";
import { banner, header } from "./shell/header.js";
import { recallRater } from "./shell/identity.js";
import { projectInputs } from "./shell/project.js";
import { sidebar, sidebarButton } from "./shell/sidebar.js";
import { projectTitle } from "./shell/title.js";

const TABS = [
  { id: "segment", name: "Segment", build: segmentTab },
  { id: "behaviors", name: "Behaviours", build: behaviorsTab },
  { id: "explore", name: "Explore", build: exploreTab },
  { id: "data", name: "Data", build: dataTab },
  { id: "diagnostics", name: "Diagnostics", build: diagnosticsTab },
  { id: "learn", name: "Learn", build: learnTab },
];

addCommands("Go to", () =>
  TABS.map(({ id, name }) => ({ label: `${name} tab`, action: () => update({ tab: id }) })),
);

export function render({ model }) {
  const shell = h("div.shell");
  connect(model);
  connectPanels(model);
  recallAppearance();
  startLabeling(shell);
  offerTrainingSet();
  const bar = h("div.tab-bar", sidebarButton(shell), tabList(TABS), projectTitle());
  const main = h("main", bar, TABS.map(tabPanel));
  const floating = [notices, overlays, tooltip, unplacedPanels];
  fill(shell, header(), banner(), sidebar(), main, projectInputs, floating);
  watch(["tab"], () => (shell.dataset.tab = state.tab));
  watch(["started"], () => shell.toggleAttribute("data-ready", state.started));
  acceptDrops(shell);
  start();
  return shell;
}

async function start() {
  addEventListener("hashchange", followLink);
  followLink();
  await send("start", { project: new URLSearchParams(location.search).get("project") });
  recallRater();
  update({ started: true, playing: !matchMedia("(prefers-reduced-motion)").matches });
  watch(["tab"], () => send("show", { view: state.tab }));
  watch(["project", "tab"], keepAddress);
}

/** A teacher's links, to a lesson or to the sampler, open the page with the sampler in front. */
function followLink() {
  if (/^#(learn|sampler)/.test(location.hash)) update({ showSampler: true, showSidebar: true });
  if (location.hash.startsWith("#learn")) update({ tab: "learn" });
}

/** The address names the project, so that a reload or a bookmark comes back to it. */
function keepAddress() {
  const address = new URL(location);
  if (state.project?.path) address.searchParams.set("project", state.project.path);
  else address.searchParams.delete("project");
  if (state.tab !== "learn") address.hash = "";
  if (address.href !== location.href) history.replaceState(null, "", address);
}

function tabList(tabs) {
  const buttons = tabs.map(({ id, name }) => {
    const tab = h(
      "button",
      { type: "button", role: "tab", onclick: () => update({ tab: id }) },
      name,
    );
    watch(["tab"], () => tab.setAttribute("aria-selected", state.tab === id));
    return tab;
  });
  return h("nav.tabs", { role: "tablist", "aria-label": "Views" }, buttons);
}

function tabPanel({ id, name, build }) {
  const panel = h("div.tab-panel", { role: "tabpanel", "aria-label": name });
  watch(["tab"], () => {
    panel.hidden = state.tab !== id;
    if (!panel.hidden && !panel.firstChild) panel.append(build());
  });
  return panel;
}
