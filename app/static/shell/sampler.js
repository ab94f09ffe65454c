// The sampler's settings, folded away in the sidebar.

import { field, fill, h, numberInput, setText, setValue } from "../core/dom.js";
import { send } from "../core/server.js";
import { state, watch } from "../core/store.js";
import { showSampler } from "./appearance.js";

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

const SHORT_NAMES = { behaviors: "behaviours", typical_duration: "duration" };

export function samplerDrawer() {
  const onclick = (event) => {
    event.preventDefault();
    showSampler(!state.showSampler);
    drawer.scrollIntoView({ block: "nearest" });
  };
  const summary = h("summary", { onclick, title: "Settings and traces" }, "Sampler");
  const drawer = h("details.sampler", summary, recipe());
  const [changed, shortfall] = [h("p.hint", { "aria-label": "Settings in use" }), h("p.note")];
  const section = h("section", drawer, changed, shortfall);
  watch(["showSampler", "settings"], () => {
    drawer.open = state.showSampler;
    setText(changed, changedSettings().join(", "));
    changed.hidden = state.showSampler || !changed.textContent;
  });
  watch(["run", "project"], () => {
    setText(shortfall, state.run.shortfall ?? "");
    shortfall.hidden = !state.run.shortfall;
    section.hidden = Boolean(state.project?.manual);
  });
  return section;
}

/** What changes a result stays on show while the settings are folded. */
function changedSettings() {
  const { recipe = "refined", ...values } = state.settings?.values ?? {};
  const given = [...Object.keys(SHORT_NAMES), ...ADVANCED.map(([name]) => name)]
    .filter((name) => values[name] != null && (name !== "seed" || values.seed))
    .map((name) => `${SHORT_NAMES[name] ?? name} ${values[name]}`);
  return recipe === "refined" ? given : [RECIPE_WORDS[recipe]?.[0] ?? recipe, ...given];
}

/** A box for one of the settings. Left empty, it shows the recipe's own value in grey. */
function settingInput(name, fallback = null) {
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

function recipe() {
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
  const title = h("h3.clipped");
  watch(["project"], () => {
    const { tier, tierCount } = state.project ?? {};
    setText(title, tierCount > 1 ? `Recipe for ${tier}` : "Recipe");
  });
  const advanced = ADVANCED.map(([name, label, hint]) => {
    return field(label, settingInput(name, name === "seed" ? 0 : null), hint);
  });
  const ontoggle = () => details.scrollIntoView({ block: "nearest" });
  const details = h("details", { ontoggle }, h("summary", "Advanced"), h("div.stacked", advanced));
  return h("div.stacked", title, choices, behaviors, duration, chosen, details);
}

function recipeChoice([recipe, description]) {
  const [name, note] = RECIPE_WORDS[recipe] ?? [recipe];
  const onchange = () => send("change_settings", { recipe });
  const radio = h("input", { type: "radio", name: "recipe", value: recipe, onchange });
  return h("label", { title: description }, radio, h("span", name), " ", h("small", note));
}
