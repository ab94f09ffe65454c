// The menus above the bars.

import { addCommands, switchItem } from "../core/commands.js";
import { shownReference } from "../core/labels.js";
import { chooseTier } from "../core/selection.js";
import { state, update } from "../core/store.js";
import { queued } from "../core/turns.js";
import { openRaters } from "../reliability/raters.js";
import { openSpotCheck } from "../reliability/spot_check.js";
import { windowItems } from "../shell/appearance.js";
import { itemOfKey } from "../shell/shortcuts.js";
import { timingItems } from "../timing/finding.js";
import { repetitionItems } from "../timing/repetitions.js";
import { openEthogram, openTiers } from "./annotating.js";
import { completeItems } from "./loop/complete.js";
import { propagationItems } from "./loop/propagation.js";
import { hasManyTakes } from "./timeline/arranging.js";

const tierItems = () => [
  { label: "Tiers…", hint: "arms, legs, or your own", action: openTiers },
  { label: "Ethogram…", hint: "names, colours and keys", action: openEthogram },
  ...state.tiers.map(({ name }, tier) => {
    return tier !== state.tier && { label: `Work on ${name}`, action: queued(() => chooseTier(tier)) };
  }),
];

const eventItems = () => [
  itemOfKey("e"),
  itemOfKey("/"),
  ...timingItems(),
  ...(state.takes.length ? repetitionItems(state.take, Math.floor(state.frame)) : []),
];

const checkingItems = () => [
  itemOfKey("l"),
  itemOfKey("s"),
  itemOfKey("m"),
  "Propagation",
  ...propagationItems(),
  ...completeItems(),
  "How right are the labels?",
  {
    label: "Validate…",
    hint: "test on your own labels",
    action: () => update({ tab: "explore", exploreView: "accuracy" }),
  },
  { label: "Spot check…", hint: "name random moments", action: openSpotCheck },
  { label: "Compare raters…", hint: "agreement and consensus", action: openRaters },
];

const shows = (label, key, isOn = state[key]) => switchItem(label, isOn, (on) => update({ [key]: on }));

const viewItems = () => [
  ...["+", "-", "f"].map(itemOfKey),
  "Show",
  shows("Table", "showTable"),
  !hasManyTakes() && shows("Filter and order", "showArranging"),
  { ...shows("Variants", "showVariants"), disabled: !state.grouping },
  state.reference && shows("Reference labels", "showReference", Boolean(shownReference())),
  ...windowItems(),
];

export const MENUS = {
  Tiers: tierItems,
  Events: eventItems,
  Checking: checkingItems,
  View: viewItems,
};

for (const [name, listItems] of Object.entries(MENUS)) addCommands(name, listItems, "segment");
