// The Behaviours tab: a card for each, beside the tree that groups their variants.

import { button, fill, h, keyedList, setText, swatch } from "../core/dom.js";
import { clock, count, percent } from "../core/format.js";
import { segmentsOf, variantLook } from "../core/labels.js";
import { selectBehavior } from "../core/selection.js";
import { send } from "../core/server.js";
import { state, watch, watchFrames } from "../core/store.js";
import { openEthogram } from "../segment/annotating.js";
import { nameEditor } from "../segment/naming.js";
import { gallery } from "./gallery.js";
import { dendrogram, groupingSlider } from "./grouping.js";

const MAX_TAKES_NAMED = 12;
const MAX_VARIANTS_SHOWN = 4;

export function behaviorsTab() {
  const cards = h("div.cards");
  const show = keyedList(cards, card);
  watchFrames(
    "behaviors",
    ["takes", "tracks", "behaviors", "behavior", "clips", "grouping"],
    () => {
      const users = takesByBehavior();
      show(
        state.behaviors.map((behavior) => ({ ...behavior, takes: users.get(behavior.id) ?? [] })),
      );
    },
  );
  const words =
    "Press Run. Each behaviour gets a card here, with its segments replayed side by side.";
  const empty = h("div.empty", h("p", words), button("Make an ethogram", openEthogram));
  watch(["behaviors"], () => (empty.hidden = state.behaviors.length > 0));
  return h("div.behaviors-tab", cards, tree(), empty);
}

function takesByBehavior() {
  const users = new Map();
  state.takes.forEach(({ name }, take) => {
    for (const id of new Set(segmentsOf(take).map((segment) => segment.behavior))) {
      if (!users.has(id)) users.set(id, []);
      users.get(id).push(name);
    }
  });
  return users;
}

function card({ id }) {
  const [editor, replays] = [nameEditor(), gallery()];
  const [share, takes, variants] = [
    h("strong.share"),
    h("p.hint.clipped"),
    h("p.row.variants.hint"),
  ];
  const key = h("kbd", { title: "The key that assigns it" });
  const onclick = (event) => event.target.closest("input, button") || selectBehavior(id);
  const footer = h("footer.row", variants, h("span.spacer"), replays.pager);
  const element = h(
    "article.card.behavior",
    { onclick },
    h("div.row", editor.element, key, share),
    takes,
    replays.element,
    footer,
  );
  return {
    element,
    dispose() {
      editor.save();
      replays.dispose();
    },
    show(behavior) {
      const names = behavior.takes.slice(0, MAX_TAKES_NAMED).join(", ");
      editor.show(behavior);
      replays.show(behavior);
      element.ariaLabel = behavior.name;
      element.classList.toggle("selected", state.behavior === id);
      element.title = behavior.description;
      key.hidden = !behavior.key;
      setText(key, behavior.key);
      setText(share, percent(behavior.share));
      share.title = "Its share of the time of all takes, pooled";
      setText(
        takes,
        `${clock(behavior.seconds)} in ${count(behavior.takes.length, "take")}${names && ": "}${names}`,
      );
      takes.title = names;
      fill(variants, describeVariants(behavior.variants));
    },
  };
}

function describeVariants(variants) {
  if (variants.length < 2) return variants.length ? "One style" : "Not found by a run";
  const chip = (variant) => {
    const look = variantLook(variant);
    return (
      look && [
        swatch(look.color),
        h("span", `${look.letter} ${percent(state.grouping.shares[variant])}`),
      ]
    );
  };
  const more = variants.length - MAX_VARIANTS_SHOWN;
  return [variants.slice(0, MAX_VARIANTS_SHOWN).map(chip), more > 0 && `+${more}`];
}

function tree() {
  const summary = h("p.hint");
  const reset = button("Back to the suggested grouping", () => send("regroup", { count: null }), {
    look: "link",
  });
  watch(["grouping", "behaviors"], () => {
    const { behaviors: variants = [], count: groups, suggested } = state.grouping ?? {};
    setText(
      summary,
      `${count(variants.length, "style variant")} in ${count(state.behaviors.length, "behaviour")}`,
    );
    reset.style.visibility = groups === suggested ? "hidden" : "visible";
  });
  const controls = h("div.stacked", groupingSlider(), reset);
  return h(
    "section.card.tree",
    h("header", h("h2", "Grouping"), summary),
    controls,
    h("div.plot", dendrogram()),
    h("footer", button("Ethogram…", openEthogram, { title: "Names, colours and keys" })),
  );
}
