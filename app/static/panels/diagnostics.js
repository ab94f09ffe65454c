// The sampler's traces beside the bars, and the Diagnostics tab. Bokeh draws their charts.

import { fill, h, setText } from "../core/dom.js";
import { count, percent } from "../core/format.js";
import { behaviorById } from "../core/labels.js";
import { state, watch, watchFrames } from "../core/store.js";
import { heatmap } from "./heatmap.js";

const CHART_HINT = "a line for each chain; burn-in is shaded";
const MOVE_WORDS = {
  flips: "Flip a shared behaviour",
  "prior-birth-death": "Birth or death, from the prior",
  "data-birth-death": "Birth or death, from the data",
  "split-merge": "Split or merge",
  "local-split-merge": "Split or merge within a take",
};

/** A note that covers a view until the sampler has something to show in it. */
function untilSampled(text) {
  const element = h("div.empty", h("p", text));
  watch(["run"], () => (element.hidden = state.run.iteration > 0 && state.run.status !== "kept"));
  return element;
}

export function traces(chart) {
  const title = "Scroll to zoom, drag to pan, double-click to reset";
  const empty = untilSampled("While the sampler runs, its log probability and its number of behaviours are traced here.");
  return h("section.card.traces", { "aria-label": "Traces", title }, h("div.plot", h("div.chart", chart), empty));
}

export function diagnosticsTab(charts) {
  const hint = h("p.hint.clipped", `${CHART_HINT}; scroll to zoom`);
  const chains = h("section.card.chains", h("header", h("h2", "Chains"), hint), h("div.plot", h("div.chart", charts)));
  const empty = untilSampled("Press Run. How well the chains mix and agree is shown here as they sample.");
  return h("div.diagnostics-tab", chains, agreement(), acceptance(), posterior(), empty);
}

function agreement() {
  const [share, words, chains] = [h("strong.figure"), h("p"), h("p.hint")];
  watchFrames("diagnostics", ["diagnostics"], () => {
    const found = state.diagnostics;
    setText(share, found?.chains > 1 ? percent(found.agreement.share) : "–");
    setText(words, found?.agreement.words ?? "");
    setText(chains, found ? count(found.chains, "chain") : "");
  });
  const title = h("header", h("h2", "Agreement between chains"), chains);
  return h("section.card.agreement", { "aria-label": "Agreement" }, title, h("div.row", share, words));
}

function acceptance() {
  const body = h("tbody");
  const row = ([move, accepted, proposed]) => {
    const rate = proposed ? `${((100 * accepted) / proposed).toFixed(2)}%` : "–";
    const numbers = [proposed.toLocaleString("en"), accepted.toLocaleString("en"), rate];
    return h("tr", h("td", MOVE_WORDS[move] ?? move), numbers.map((text) => h("td.number", text)));
  };
  watchFrames("diagnostics", ["diagnostics"], () => fill(body, state.diagnostics?.acceptance.map(row)));
  const head = h("tr", h("th", "Move"), ["Tried", "Accepted", "Rate"].map((text) => h("th.number", text)));
  const table = h("table", { "aria-label": "Acceptance by move" }, h("thead", head), body);
  return h("section.card.acceptance", h("header", h("h2", "Acceptance by move")), table);
}

function posterior() {
  const read = () => {
    const { behaviors, probabilities } = state.diagnostics ?? {};
    if (!behaviors || probabilities.length !== state.takes.length) return null;
    return {
      takes: [...state.takes.keys()],
      behaviors: behaviors.map(behaviorById).filter(Boolean),
      value: (take, behavior) => probabilities[take][behaviors.indexOf(behavior.id)],
      strength: (probability) => probability,
      words: (probability) => `probability ${percent(probability)}`,
    };
  };
  const label = "Posterior feature matrix";
  const canvas = heatmap({ label, tab: "diagnostics", topics: ["diagnostics"], read });
  const hint = h("p.hint.clipped", "chance of over 2% of a take");
  return h("section.card.matrix", h("header", h("h2", label), hint), h("div.plot", canvas));
}
