// A behaviour's colour and name, editable in place, and the menu that merges and ungroups it.

import { h, iconButton, setValue } from "../core/dom.js";
import { openMenu } from "../core/overlays.js";
import { send } from "../core/server.js";
import { state } from "../core/store.js";

export function nameEditor(label) {
  let behavior;
  const color = h("input", {
    type: "color",
    title: "Change the colour",
    onchange: () => send("recolor", { behavior: behavior.id, color: color.value }),
  });
  const name = h("input.name", {
    type: "text",
    title: "Rename",
    spellcheck: "false",
    onfocus: () => name.select(),
    onblur: async () => {
      const text = name.value.trim();
      const isNew = text && text !== behavior.name;
      if (!isNew || !(await send("rename", { behavior: behavior.id, name: text }))) {
        name.value = behavior.name;
      }
    },
    onkeydown: (event) => {
      if (event.key === "Escape") name.value = behavior.name;
      if (["Enter", "Escape"].includes(event.key) && !event.isComposing) name.blur();
    },
  });
  const more = iconButton("more", "Merge or ungroup", () =>
    openMenu(more, groupingItems(behavior)),
  );
  return {
    element: h("div.name-editor", color, name, more),
    show(latest) {
      // The replay may move on to another behaviour while its name is being typed.
      if (latest === behavior || (name.matches(":focus") && latest.id !== behavior.id)) return;
      behavior = latest;
      setValue(name, behavior.name);
      color.value = behavior.color;
      name.setAttribute("aria-label", label ?? `Name of ${behavior.name}`);
      color.setAttribute("aria-label", `Colour of ${behavior.name}`);
    },
  };
}

function groupingItems(behavior) {
  const others = state.behaviors.filter(({ id }) => id !== behavior.id);
  const canUngroup = behavior.variants.length > 1;
  return [
    {
      label: "Ungroup",
      hint: canUngroup ? "one behaviour for each variant" : "it has only one variant",
      disabled: !canUngroup,
      action: () => send("ungroup", { behavior: behavior.id }),
    },
    others.length > 0 && "Merge into",
    ...others.map(({ id, name, color }) => ({
      label: name,
      color,
      action: () => send("merge", { behavior: behavior.id, into: id }),
    })),
  ];
}
