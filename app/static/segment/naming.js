// A behaviour's colour and name, editable in place, and the menu that merges and ungroups it.

import { addCommands } from "../core/commands.js";
import { h, iconButton } from "../core/dom.js";
import { segmentAtPlayhead } from "../core/editing.js";
import { icon } from "../core/icons.js";
import { behaviorById } from "../core/labels.js";
import { openMenu } from "../core/overlays.js";
import { send } from "../core/server.js";
import { state } from "../core/store.js";
import { inTurn, isTakingTurns, queued } from "../core/turns.js";

let saveTypedName = () => {};

// A box hears of no blur when the page is left, or when a click on a canvas keeps the focus there.
addEventListener("beforeunload", () => saveTypedName());
addEventListener("visibilitychange", () => saveTypedName());
addEventListener(
  "pointerdown",
  (event) => event.composedPath()[0].matches?.("input.name") || saveTypedName(),
  { capture: true },
);

export function nameEditor(label) {
  let behavior;
  let isTyped = false;
  const color = h("input", {
    type: "color",
    title: "Change the colour",
    onchange: () =>
      send("edit_behavior", { behavior: behavior.id, field: "color", value: color.value }),
  });
  const name = h("input.name", {
    type: "text",
    title: "Rename",
    spellcheck: "false",
    onfocus: () => name.select(),
    oninput: () => {
      isTyped = true;
      saveTypedName = save;
    },
    onblur: () => save(),
    onkeydown: (event) => {
      if (event.key === "Escape") isTyped = false;
      if (["Enter", "Escape"].includes(event.key) && !event.isComposing) name.blur();
    },
  });
  const save = () => {
    const text = isTyped ? name.value.trim() : null;
    [isTyped, saveTypedName] = [false, () => {}];
    inTurn(async () => {
      const isNew = text !== null && text !== behavior.name;
      if (isNew) await send("rename", { behavior: behavior.id, name: text });
      if (!isTyped) showName();
    });
  };
  const showName = () => {
    name.value = behavior.name;
    if (name.matches(":focus")) name.select();
  };
  const showMenu = queued(() => openMenu(more, groupingItems(behavior)));
  const more = iconButton("more", "Merge or ungroup", showMenu);
  return {
    save: () => isTyped && save(),
    element: h("div.name-editor", color, h("label", { title: "Rename" }, name, icon("pencil")), more),
    show(latest) {
      // While a name is typed, an earlier key may change whose it is, but the replay may not.
      const isHeld = name.matches(":focus") && !isTakingTurns();
      if (latest === behavior || (isHeld && latest.id !== behavior.id)) return;
      behavior = latest;
      if (!isTyped && name.value !== behavior.name) showName();
      color.value = behavior.color;
      name.setAttribute("aria-label", label ?? `Name of ${behavior.name}`);
      color.setAttribute("aria-label", `Colour of ${behavior.name}`);
    },
  };
}

function groupingCommands() {
  const behavior = behaviorById(segmentAtPlayhead()?.behavior);
  if (!behavior) return [];
  const [ungroup, , ...merges] = groupingItems(behavior);
  return [
    { ...ungroup, label: `Ungroup ${behavior.name}` },
    ...merges.map((item) => ({ ...item, label: `Merge ${behavior.name} into ${item.label}` })),
  ];
}

addCommands("Behaviours", groupingCommands, "segment");

function groupingItems(behavior) {
  const others = state.behaviors.filter(({ id }) => id !== behavior.id);
  const canUngroup = behavior.variants.length > 1;
  return [
    {
      label: "Ungroup",
      hint: canUngroup ? "one behaviour for each variant" : "it has only one variant",
      disabled: !canUngroup,
      action: queued(() => send("ungroup", { behavior: behavior.id })),
    },
    others.length > 0 && "Merge into",
    ...others.map(({ id, name, color }) => ({
      label: name,
      color,
      action: queued(() => send("merge", { behavior: behavior.id, into: id })),
    })),
  ];
}
