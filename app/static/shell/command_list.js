// The searchable list of every command with its key.

import { allCommands, matching } from "../core/commands.js";
import { fill, h, swatch } from "../core/dom.js";
import { openDialog } from "../core/overlays.js";
import { update } from "../core/store.js";

const MOUSE =
  "Click a segment to loop it, or drag across a bar to select a range. Drag the handle at the top " +
  "of a boundary to move it, or an event or a repetition's edge. " +
  "Right-click for a menu. Ctrl and the wheel zoom; " +
  "Shift with the wheel or a drag pans.";

export function showCommands() {
  const commands = allCommands();
  const list = h("div.command-list", { role: "listbox", id: "commands", "aria-label": "Commands" });
  let [options, at] = [[], 0];
  const run = ({ action, tab }) => {
    const root = dialog.getRootNode();
    dialog.close();
    root.activeElement?.blur(); // or Space would press the button that opened the list
    if (tab) update({ tab });
    action();
  };
  const point = (index) => {
    options[at]?.setAttribute("aria-selected", false);
    at = (index + options.length) % options.length;
    options[at]?.setAttribute("aria-selected", true);
    options[at]?.scrollIntoView({ block: "nearest" });
    search.setAttribute("aria-activedescendant", options[at]?.id ?? "");
  };
  const oninput = () => {
    const rows = matching(commands, search.value).map((each, row) => option(each, row, run));
    fill(list, rows.length ? rows : h("p.hint", "No command matches."));
    options = rows.filter((row) => !row.disabled);
    point(0);
  };
  const onkeydown = (event) => {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (!step && (event.key !== "Enter" || event.isComposing)) return;
    event.preventDefault();
    event.stopPropagation(); // Enter would also answer a suggestion
    if (step) point(at + step);
    else options[at]?.click();
  };
  const search = h("input", {
    ...{ type: "text", role: "combobox", placeholder: "Search by name or key", autofocus: true },
    ...{ "aria-label": "Search commands", "aria-controls": "commands", "aria-expanded": "true" },
    ...{ oninput, onkeydown },
  });
  const dialog = openDialog("Commands", search, list, h("p.note", MOUSE));
  dialog.classList.add("commands");
  oninput();
}

function option(command, row, run) {
  const { group, label, hint, color, keys = [], disabled } = command;
  const attributes = { type: "button", role: "option", id: `command-${row}`, tabindex: -1 };
  return h(
    "button.menu-item",
    { ...attributes, disabled, onclick: () => run(command) },
    h("small.group", group),
    color && swatch(color),
    h("span", label),
    h("small", hint),
    keys.map((key) => h("kbd", key)),
  );
}
