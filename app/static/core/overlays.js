// Menus and dialogs, which float above the page.

import { button, h, iconButton, swatch } from "./dom.js";
import { clamp } from "./format.js";

export const overlays = h("div.overlays");

// One that has just been closed stays in the page for a moment, and must not swallow the next key.
export const isOverlayOpen = () => Boolean(overlays.querySelector(":popover-open, [open]"));

/** Items are {label, action, hint, keys, color, disabled}; a string is a heading. */
export function openMenu(anchor, items) {
  showMenu(anchor.getBoundingClientRect(), items);
}

/** A menu at the pointer, once its button is up: the release would otherwise dismiss it. */
export function openContextMenu(event, items) {
  event.preventDefault();
  const show = () => showMenu(new DOMRect(event.clientX, event.clientY), items);
  if (event.buttons) addEventListener("pointerup", () => setTimeout(show), { once: true });
  else show();
}

function showMenu(box, items) {
  const menu = h("div.menu", { role: "menu", popover: "auto" });
  menu.append(...items.filter(Boolean).map((item) => menuEntry(item, menu)));
  menu.addEventListener("toggle", (event) => event.newState === "closed" && menu.remove());
  menu.addEventListener("keydown", (event) => moveFocus(menu, event));
  overlays.append(menu);
  menu.showPopover();
  const fitsBelow = box.bottom + menu.offsetHeight + 12 < innerHeight;
  menu.style.left = `${clamp(box.left, 8, innerWidth - menu.offsetWidth - 8)}px`;
  menu.style.top = `${fitsBelow ? box.bottom + 4 : Math.max(box.top - menu.offsetHeight - 4, 8)}px`;
  menu.querySelector("button:enabled")?.focus();
}

const extensions = { Project: [], Export: [] };

/** Add the items that `listItems` gives to the Project or the Export menu. */
export const extendMenu = (label, listItems) => extensions[label].push(listItems);

export const extraItems = (label) => extensions[label].flatMap((listItems) => listItems());

/** `listItems` is called, and may ask the server, each time that the menu opens. */
export function menuButton(label, listItems, options) {
  const open = async () => openMenu(element, await listItems());
  const element = button(label, open, { "aria-haspopup": "menu", ...options });
  return element;
}

function menuEntry(item, menu) {
  if (typeof item === "string") return h("p.menu-heading", item);
  const onclick = () => {
    menu.remove();
    item.action();
  };
  return h(
    "button.menu-item",
    { type: "button", role: "menuitem", disabled: item.disabled, onclick },
    item.color && swatch(item.color),
    h("span", item.label),
    h("small", item.hint ?? item.keys?.join("+")),
  );
}

function moveFocus(menu, event) {
  const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
  if (!step) return;
  event.preventDefault();
  const entries = [...menu.querySelectorAll("button:enabled")];
  entries.at((entries.indexOf(event.target) + step) % entries.length).focus();
}

export function openDialog(title, ...content) {
  const dialog = h(
    "dialog",
    { "aria-label": title, onclose: () => dialog.remove() },
    h(
      "header",
      h("h2", title),
      iconButton("close", "Close", () => dialog.close()),
    ),
    content,
  );
  overlays.append(dialog);
  dialog.showModal();
  return dialog;
}

/** A dialog with one line of text to fill in. */
export function askForText({ title, label, value = "", hint, verb, accept, required = true }) {
  const input = h("input", { type: "text", value, required, autofocus: true });
  const onsubmit = async (event) => {
    event.preventDefault();
    dialog.close();
    await accept(input.value.trim());
  };
  const form = h(
    "form",
    { onsubmit },
    h("label.stacked", label, input),
    hint && h("p.hint", hint),
    h("footer", h("button.button.primary", verb)),
  );
  const dialog = openDialog(title, form);
  input.select();
}

export function askToConfirm({ title, text, verb, accept }) {
  const yes = () => {
    dialog.close();
    accept();
  };
  const buttons = [button("Cancel", () => dialog.close()), button(verb, yes, { look: "primary" })];
  const dialog = openDialog(title, h("p", text), h("footer", buttons));
}

export const tooltip = h("div.tooltip", { hidden: true });

/** Show `describe(event)` beside the pointer while it is over `element`, unless that is empty. */
export function explainOnHover(element, describe) {
  for (const type of ["pointerleave", "pointerdown"]) {
    element.addEventListener(type, () => (tooltip.hidden = true));
  }
  element.addEventListener("pointermove", (event) => {
    const text = !event.buttons && describe(event);
    tooltip.hidden = !text;
    if (!text) return;
    tooltip.textContent = text;
    const left = Math.min(event.clientX + 12, innerWidth - tooltip.offsetWidth - 8);
    const top = Math.min(event.clientY + 20, innerHeight - tooltip.offsetHeight - 4);
    tooltip.style.translate = `${left}px ${top}px`;
  });
}
