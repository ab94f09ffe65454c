// Step 4: two samplers, or two models, side by side on the same data.

import { fill, h, setText, swatch } from "../core/dom.js";
import { count, percent } from "../core/format.js";
import { lineChart } from "./chart.js";
import { choice, exhibit, playButton, prose, slider } from "./controls.js";
import { plot, strip, write } from "./plot.js";

// A smaller gap between two mean errors, or a smaller ratio, is called a tie.
const [MIN_GAP, MIN_RATIO] = [0.02, 1.2];
const TIE = 2;

const COMPARISONS = {
  samplers: {
    names: ["The 2011 moves", "With splits and merges"],
    tokens: ["neutral", "ink"],
    text: [
      "One model and one start, with a single behaviour; the truth has four. The 2011 sampler gets new " +
        "behaviours only by drawing them blindly from the prior.",
      "With one channel a blind guess often lands. With twelve it almost never does. Splits and fitted " +
        "births look at the data first.",
    ],
    task: "Compare, then go down to one channel and compare again.",
    knob: ["Channels", { min: 1, max: 12, step: 1, value: 12 }],
  },
  models: {
    names: ["BP-AR-HMM", "HDP-AR-HMM"],
    tokens: ["ink", "neutral"],
    text: [
      "Two behaviours zigzag (*a*\u00a0=\u00a0−0.85, −0.5) and two drift (0.5, 0.85). A short stretch hardly " +
        "tells which of a pair it is.",
      "The BP-AR-HMM learns which behaviours each series has, and rules out the rest. The HDP-AR-HMM " +
        "offers every behaviour, and any near copy, to every series. Either can win on one data set, so five seeds run.",
    ],
    task: "Compare with 2 behaviours in each series, then with all 4.",
    // What a win of the first, a win of the second and a tie mean.
    morals: [
      "Ruling behaviours out paid here.",
      "Ruling behaviours out did not pay here.",
      "Ruling behaviours out gained little here.",
    ],
    knob: ["Behaviours in each series", { min: 2, max: 4, step: 1, value: 2, words: (v) => `${v} of 4` }],
  },
};

export function comparisonsStep({ start, advance, color, isShown }) {
  let current = null;
  let standings = [];
  const kind = choice("Comparison", [["samplers", "Two samplers"], ["models", "Two models"]], begin);
  const knobs = Object.fromEntries(
    Object.entries(COMPARISONS).map(([key, { knob }]) => [key, slider(knob[0], knob[1], begin)]),
  );
  const text = h("div.paragraphs");
  const task = h("span");
  const clock = h("span", { role: "status", "aria-label": "Progress" });
  const averages = h("p.story.key");
  const conclusion = h("p.story.conclusion", { role: "status", "aria-label": "Conclusion" });
  const chart = lineChart("races", "Errors by iteration");
  const truth = plot("True labels", (pen) => current && drawRuns(pen, current.truth, color));
  const chains = [0, 1].map((at) => ({
    name: h("span.row"),
    score: h("p.story", { role: "status", "aria-label": `Chain ${at + 1}` }),
    bars: plot(`Labels of chain ${at + 1}`, (pen) => current && drawRuns(pen, standings.at(-1).chains[at].runs, color)),
  }));
  const mark = (at) => swatch(`var(--${current.tokens[at]})`);
  const isOver = () => standings.at(-1)?.iteration >= current?.iterations;
  const play = playButton("Compare", { gap: 100, isShown }, async () => {
    if (isOver()) await setUp();
    return (await advance({}, record)) && !isOver();
  });

  function begin() {
    play.stop();
    for (const [key, { element }] of Object.entries(knobs)) element.hidden = key !== kind.value();
    fill(text, COMPARISONS[kind.value()].text.map(prose));
    setText(task, COMPARISONS[kind.value()].task);
    setUp();
  }

  function setUp() {
    const chosen = COMPARISONS[kind.value()];
    return start({ kind: kind.value(), setting: knobs[kind.value()].value() }, (answer) => {
      [current, standings] = [{ ...chosen, ...answer }, []];
      chains.forEach(({ name }, at) => fill(name, mark(at), chosen.names[at]));
      setText(key, `One bar for each series${answer.seeds.length > 1 ? `, with seed ${answer.seeds[0]}` : ""}`);
      truth.redraw();
      record(answer.standing);
    });
  }

  function record(standing) {
    standings.push(standing);
    setText(clock, `iteration ${standing.iteration} of ${current.iterations}`);
    standing.chains.forEach(({ distance, behaviors, seconds }, at) => {
      setText(chains[at].score, `${percent(distance)} wrong · ${count(behaviors, "behaviour")} · ${seconds.toFixed(1)} CPU s`);
      chains[at].bars.redraw();
    });
    // One sample can flatter a chain, so each is judged by its mean over the second half so far.
    const recent = standings.slice(Math.floor(standings.length / 2));
    const bySeed = current.seeds.map((_, seed) => [0, 1].map((at) => average(recent.map((each) => each.distances[seed][at]))));
    const means = meansOf(bySeed);
    const mean = (at) => (recent.length > 1 ? `: ${percent(means[at])} since iteration ${recent[0].iteration}` : "");
    fill(averages, current.names.map((name, at) => h("span.row", mark(at), name + mean(at))));
    const unfinished = standing.iteration ? "" : "Both are at their start. Press Compare.";
    setText(conclusion, isOver() ? conclude(current, bySeed) : unfinished);
    chart.show({ tokens: current.tokens });
  }

  const key = h("p.story");
  return {
    title: "Same data, two methods",
    text,
    task,
    controls: [kind.element, Object.values(knobs).map((knob) => knob.element), play.element],
    exhibits: [
      ...chains.map(({ name, score, bars }) => exhibit(name, "", bars.element, score)),
      exhibit("The truth", "", truth.element, key),
      exhibit("Steps labelled wrongly", clock, chart.element, averages, conclusion),
    ],
    start: begin,
  };
}

const average = (values) => values.reduce((sum, each) => sum + each, 0) / values.length;
const meansOf = (bySeed) => [0, 1].map((at) => average(bySeed.map((pair) => pair[at])));

// Which of two errors is clearly the smaller, or TIE.
function winner(errors) {
  const [low, high] = [Math.min(...errors), Math.max(...errors)];
  return high - low < MIN_GAP || high < MIN_RATIO * low ? TIE : errors.indexOf(low);
}

function conclude({ names, morals }, bySeed) {
  const means = meansOf(bySeed);
  const best = winner(means);
  const result =
    best === TIE
      ? "On these data the two do about equally well."
      : `${names[best]}: ${percent(1 - means[best] / means[1 - best])} fewer errors on these data.`;
  if (!morals) return result;
  const [first, second, ties] = [0, 1, TIE].map((at) => bySeed.filter((pair) => winner(pair) === at).length);
  return `${result} Of ${bySeed.length} seeds it is ${first} to ${second} for the ${names[0]}, with ${count(ties, "tie")}. ${morals[best]}`;
}

function drawRuns(pen, series, color) {
  const tall = pen.height / series.length;
  series.forEach((runs, row) => {
    const box = { x: 2.2 * pen.em, y: (row + 0.1) * tall, width: pen.width - 3.2 * pen.em, height: 0.8 * tall };
    write(pen, row + 1, 1.3 * pen.em, (row + 0.5) * tall);
    strip(pen, box, runs.flatMap(([label, length]) => Array(length).fill(color(label))));
  });
}
