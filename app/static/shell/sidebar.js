// The sidebar: where takes come from, and how they are to be segmented.

import { field, fill, h, iconButton, numberInput, setText, setValue } from "../core/dom.js";
import { recall, remember } from "../core/preferences.js";
import { send } from "../core/server.js";
import { state, watch } from "../core/store.js";
import { sources } from "../data/sources.js";

const RECIPE_WORDS = {
  refined: ["Refined", "most accurate"],
  "split-merge": ["Split-merge", "2014 sampler"],
  paper: ["Paper", "2011 sampler"],
};
const ADVANCED = [
  ["chains", "Chains", "Independent runs, whose agreement shows what is in doubt"],
  ["iterations", "Iterations", "Of each chain"],
  ["seed", "Seed", "The same seed gives the same result"],
  ["order", "Order r", "How many earlier steps predict the next; with 1 or more, Refined is an autoregression"],
  ["alpha", "Mass α", "Higher makes new behaviours likelier"],
  ["gamma", "Concentration γ", "Higher makes transitions more even"],
  ["kappa", "Stickiness κ", "Overrides the typical duration"],
];

export function sidebar() {
  return h("aside.sidebar", sources(), reference(), recipe());
}

export function sidebarButton(shell) {
  const setHidden = (hidden) => {
    shell.classList.toggle("no-sidebar", hidden);
    element.setAttribute("aria-expanded", !hidden);
    remember("sidebar hidden", hidden);
  };
  const toggle = () => setHidden(!shell.classList.contains("no-sidebar"));
  const element = iconButton("sidebar", "Sidebar", toggle, "Hide or show the sidebar");
  element.classList.add("sidebar-button");
  setHidden(recall("sidebar hidden") ?? false);
  return element;
}

/** A box for one of the settings. Left empty, it shows the recipe's own value in grey. */
export function settingInput(name, fallback = null) {
  const show = () => {
    const { values, defaults } = state.settings ?? { values: {}, defaults: {} };
    setValue(input, values[name]);
    input.placeholder = defaults[name] ?? "auto";
  };
  const input = numberInput(async (value) => {
    await send("change_settings", { [name]: value ?? fallback });
    show();
  });
  watch(["settings"], show);
  return input;
}

function reference() {
  const remove = iconButton("close", "Remove the reference labels", () => send("remove_reference"));
  const distance = h("strong");
  const title = "The share of frames that differ, after pairing behaviours with reference labels";
  const score = h(
    "p.field",
    { title, role: "status", "aria-live": "off" },
    "Hamming distance ",
    distance,
  );
  const section = h(
    "section",
    h("div.field", h("h2", "Reference labels"), remove),
    score,
    h("p.hint", "Under the bars. No run sees them."),
  );
  watch(["reference"], () => {
    section.hidden = !state.reference;
    setText(distance, state.reference?.hamming?.toFixed(3) ?? "–");
  });
  return section;
}

function recipe() {
  const section = h("section");
  const choices = h("div.recipes", { role: "radiogroup", "aria-label": "Recipe" });
  watch(["settings"], () => {
    if (!state.settings) return;
    if (!choices.firstChild)
      fill(choices, Object.entries(state.settings.recipes).map(recipeChoice));
    for (const radio of choices.querySelectorAll("input")) {
      radio.checked = radio.value === state.settings.values.recipe;
    }
  });
  const duration = field(
    "Typical duration (s)",
    settingInput("typical_duration"),
    "How long a behaviour tends to last. Shorter finds briefer segments.",
  );
  const chosen = h("p.hint", { role: "status", "aria-label": "Chosen duration" });
  watch(["run", "settings"], () => {
    const seconds = state.settings?.values.typical_duration ? null : state.run.chosenDuration;
    chosen.hidden = !seconds;
    setText(chosen, seconds ? `${Number(seconds.toPrecision(2))} s was chosen from the data.` : "");
  });
  const behaviors = field(
    "Number of behaviours",
    settingInput("behaviors"),
    "If you know how many there are. Left empty, the number comes from the data.",
  );
  const shortfall = h("p.note");
  watch(["run"], () => {
    setText(shortfall, state.run.shortfall ?? "");
    shortfall.hidden = !state.run.shortfall;
  });
  const title = h("h2.clipped");
  watch(["project"], () => {
    const { tier, tierCount } = state.project ?? {};
    setText(title, tierCount > 1 ? `Recipe for ${tier}` : "Recipe");
    section.hidden = Boolean(state.project?.manual);
  });
  const advanced = ADVANCED.map(([name, label, hint]) => {
    return field(label, settingInput(name, name === "seed" ? 0 : null), hint);
  });
  const ontoggle = () => details.scrollIntoView({ block: "nearest" });
  const details = h("details", { ontoggle }, h("summary", "Advanced"), h("div.stacked", advanced));
  return fill(section, title, choices, behaviors, shortfall, duration, chosen, details);
}

function recipeChoice([recipe, description]) {
  const [name, note] = RECIPE_WORDS[recipe] ?? [recipe];
  const onchange = () => send("change_settings", { recipe });
  const radio = h("input", { type: "radio", name: "recipe", value: recipe, onchange });
  return h("label", { title: description }, radio, h("span", name), " ", h("small", note));
}
