// The Explore tab. Python draws its charts (app/panels/explore_*.py); this links them to the page.

import { addCommands } from "../core/commands.js";
import { h, setText } from "../core/dom.js";
import { download } from "../core/files.js";
import { extendMenu } from "../core/overlays.js";
import { embedded, openPanel } from "../core/panels.js";
import { clearSelection, selectBehavior, selectSegment, selectStretch, takeIndex } from "../core/selection.js";
import { onEvent } from "../core/server.js";
import { state, update, watch } from "../core/store.js";
import { checkedOnlySwitch } from "../shell/results.js";
import { momentsCard } from "./moments.js";

const VIEWS = [
  { id: "motion_map", name: "Motion map", panel: "motion_map" },
  { id: "time_budget", name: "Time budget", panel: "explore_charts" },
  { id: "durations", name: "Bout lengths", panel: "explore_charts" },
  { id: "transitions", name: "Transitions", panel: "explore_charts" },
  { id: "feature_matrix", name: "Feature matrix", panel: "explore_charts" },
  { id: "segments", name: "Bars", panel: "explore_charts" },
  { id: "compare", name: "Groups", panel: "explore_groups" },
  { id: "measures", name: "Measures", panel: "explore_measures" },
  { id: "mean_curves", name: "Curves", panel: "explore_curves" },
  { id: "accuracy", name: "Accuracy", panel: "accuracy" },
];

extendMenu("Export", () => [
  {
    label: "Clips of one behaviour…",
    hint: "own format, C3D or GIF",
    action: () => openPanel("clips", "Clips of one behaviour", { behavior: state.behavior }),
  },
]);
onEvent("save_validation", () => download("export_validation"));
onEvent("explore_download", ({ action, values }) => download(action, values));

export function exploreTab() {
  const map = h("div.card.map", embedded("motion_map", ["behavior"]));
  const chart = (name, keys) => h("div.card.chart", embedded(name, keys));
  const boxes = {
    motion_map: h("div.map-view", map, momentsCard()),
    explore_charts: chart("explore_charts", ["exploreChart", "behavior", "theme"]),
    explore_groups: chart("explore_groups", ["behavior"]),
    explore_curves: chart("explore_curves"),
    accuracy: chart("accuracy"),
    explore_measures: h("div.card.measures", embedded("explore_measures")),
  };
  const [title, advice] = [h("h2"), h("p")];
  const empty = h("div.card", h("div.empty", title, advice));
  watch(["exploreView", "takes", "behaviors"], () => {
    const { panel } = VIEWS.find(({ id }) => id === state.exploreView);
    const hasTakes = state.takes.length > 0;
    const hasLabels = state.behaviors.some(({ share }) => share > 0);
    empty.hidden = hasTakes && (hasLabels || panel !== "explore_charts");
    setText(title, hasTakes ? "No behaviours yet" : "No takes yet");
    setText(advice, hasTakes ? "Press Run, or label some motion." : "Drop some on the page.");
    for (const [name, box] of Object.entries(boxes)) box.hidden = name !== panel || !empty.hidden;
  });
  addEventListener("explore-pick", (event) => pick(event.detail));
  onEvent("explore_pick", pick);
  const views = h("nav.views", { "aria-label": "Charts" }, VIEWS.map(viewButton));
  const isOffMap = () => state.exploreView !== "motion_map";
  views.append(h("span.spacer"), checkedOnlySwitch(isOffMap, ["exploreView"]));
  return h("div.explore-tab", views, Object.values(boxes), empty);
}

function showView({ id, panel }) {
  update({ exploreView: id, ...(panel === "explore_charts" && { exploreChart: id }) });
}

const viewItems = () => VIEWS.map((view) => ({ label: view.name, action: () => showView(view) }));
addCommands("Explore", viewItems, "explore");

function viewButton(view) {
  const { id, name } = view;
  const element = h("button.button.quiet", { type: "button", onclick: () => showView(view) }, name);
  watch(["exploreView"], () => element.setAttribute("aria-pressed", state.exploreView === id));
  return element;
}

/** A bout or a cycle is replayed on the Segment tab. Anything else selects its behaviour, or lets it go. */
function pick({ behavior, take, frame, end }) {
  if (frame) {
    if (end) selectStretch(takeIndex(take), { start: frame - 1, stop: end }, true);
    else selectSegment(takeIndex(take), frame - 1, true);
    update({ tab: "segment" });
  } else if (behavior === state.behavior && !take) {
    clearSelection();
  } else {
    selectBehavior(behavior, take && takeIndex(take));
  }
}
