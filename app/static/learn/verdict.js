// A proposal in words, and the terms of its acceptance ratio.

import { h } from "../core/dom.js";
import { percent } from "../core/format.js";
import { signed } from "./controls.js";

const TERMS = [
  ["log_likelihood_ratio", "Likelihood", "does it fit the data better?"],
  ["log_prior_ratio", "Prior", "is it more plausible beforehand?"],
  ["log_proposal_ratio", "Proposal", "how easy is the way back?"],
];

export function describe({ kind, take, feature, other, possible }) {
  const [series, a, b] = [`series ${take + 1}`, `behaviour ${feature + 1}`, other + 1];
  const death = possible ? `Remove ${a}, which only ${series} has` : `Remove a behaviour that only ${series} has`;
  const [name, text] = {
    "flip on": ["Flip on", `Let ${series} use ${a} too`],
    "flip off": ["Flip off", `Take ${a} away from ${series}`],
    "birth from the prior": ["Blind birth", `Give ${series} a new ${a}, drawn from the prior`],
    "death": ["Death", death],
    "birth from data": ["Fitted birth", `Give ${series} a new ${a}, fitted to a stretch of it`],
    "collapsed death": ["Death", death],
    "split": ["Split", `Split ${a} into ${feature + 1} and ${b}, seeded by two series`],
    "merge": ["Merge", `Merge behaviour ${b} into ${a}`],
    "split within a take": ["Split within", `Split ${a} into ${feature + 1} and ${b}, seeded within ${series}`],
    "merge within a take": ["Merge within", `Merge behaviour ${b} into ${a}, as seen in ${series}`],
    "labels": ["New labels", "Redraw the dynamics, then one series’ labels"],
    "flips": ["No flips", "Offer a series the behaviours that others have"],
  }[kind];
  return { name, text };
}

export function verdict(record) {
  if (!record) return [h("h3", "No move yet"), h("p", "Choose one on the left, or let them take turns.")];
  const heading = (badge, look) => h("header", h("h3", describe(record).text), h(`b.badge.${look}`, badge));
  if (record.kind === "labels") {
    return [heading("Always accepted", "yes"), h("p", "A Gibbs step draws straight from the posterior, so it needs no test.")];
  }
  if (record.kind === "flips") return [heading("Nothing to do", "no"), h("p", "No other series has a behaviour.")];
  if (!record.possible) {
    return [heading("Rejected", "no"), h("p", `${whyImpossible(record)} The chain stays where it is.`)];
  }
  const total = TERMS.reduce((sum, [key]) => sum + record[key], 0);
  const rows = [
    ...TERMS.map(([key, name, question]) => [name, question, record[key]]),
    ["Sum", `a chance of ${percent(Math.min(Math.exp(total), 1) || Number.MIN_VALUE)}`, total],
    ["To beat", "the log of a random number from 0 to 1", record.threshold],
  ];
  const reach = Math.max(...rows.map(([, , value]) => Math.abs(value)), 1);
  const method = record.proposed.labels
    ? "Logs of proposed over present, with the dynamics and transitions integrated out."
    : "Logs of proposed over present, summed over all labels. New labels are drawn afterwards.";
  return [
    record.accepted ? heading("Accepted", "yes") : heading("Rejected", "no"),
    h("table", h("tbody", rows.map((row) => termRow(...row, reach)))),
    h("p.hint", method),
  ];
}

function whyImpossible({ kind, feature }) {
  if (kind === "flip off") return "A series must keep at least one behaviour.";
  if (feature < 0) return "The coin chose a death, but this series has no behaviour of its own to spare.";
  return "The model rules that state out, or the opposite move could never undo it.";
}

function termRow(name, question, value, reach) {
  const share = (50 * Math.abs(value)) / reach;
  const bar = h(`i.${value < 0 ? "no" : "yes"}`, { style: `left:${value < 0 ? 50 - share : 50}%;width:${share}%` });
  const number = `${value > 0 ? "+" : ""}${signed(value, 2)}`;
  return h("tr", h("th", name), h("td.hint", question), h("td.number", number), h("td.balance", bar));
}
