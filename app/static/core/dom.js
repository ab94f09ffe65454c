// Small builders for elements. Text always goes in as text, never as markup.

import { icon } from "./icons.js";

/** h("div.card.wide", {title: "…", onclick}, child, …). The attributes may be left out. */
export function h(selector, ...rest) {
  const [tag, ...classes] = selector.split(".");
  const element = document.createElement(tag);
  element.classList.add(...classes);
  const attributes = rest[0]?.constructor === Object ? rest.shift() : {};
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    else if (value === true) element.setAttribute(name, "");
    else if (value !== false && value != null) element.setAttribute(name, value);
  }
  return fill(element, ...rest);
}

/** Replace an element's children, skipping those that are false or missing. */
export function fill(element, ...children) {
  element.replaceChildren(...children.flat(Infinity).filter((child) => child || child === 0));
  return element;
}

export function button(label, onclick, { symbol, look = "plain", ...attributes } = {}) {
  const content = [symbol && icon(symbol), h("span", label)];
  return h(`button.button.${look}`, { type: "button", onclick, ...attributes }, content);
}

export function iconButton(symbol, label, onclick, hint = label) {
  const attributes = { type: "button", onclick, "aria-label": label, title: hint };
  return h("button.button.quiet.square", attributes, icon(symbol));
}

/** `choices` are [value, text] pairs. */
export function select(label, choices, onchange, value) {
  const element = h("select", { "aria-label": label, onchange: () => onchange(element.value) });
  return setChoices(element, choices, value);
}

export function setChoices(element, choices, value) {
  fill(
    element,
    choices.map(([key, text]) => h("option", { value: key }, text)),
  );
  if (value !== undefined) element.value = value;
  return element;
}

export function field(label, control, hint) {
  return h("label.field", { title: hint }, h("span", label), control);
}

export function swatch(color) {
  return h("i.swatch", { style: `background:${color}` });
}

export function setText(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

/** Show the server's value, unless the user is in the middle of changing it. */
export function setValue(input, value) {
  if (!input.matches(":focus")) input.value = value ?? "";
}

/** Keep one element for each id, so that focus, hover and clicks survive live updates. */
export function keyedList(container, create) {
  const views = new Map();
  return (items) => {
    const ids = new Set(items.map((item) => item.id));
    for (const [id, view] of views) {
      if (ids.has(id)) continue;
      view.element.remove();
      view.dispose?.();
      views.delete(id);
    }
    items.forEach((item, index) => {
      if (!views.has(item.id)) views.set(item.id, create(item));
      const view = views.get(item.id);
      view.show(item, index);
      const occupant = container.children[index] ?? null;
      if (occupant === view.element) return;
      // Moving an element takes the focus out of it, in the middle of a name that is being typed.
      if (!view.element.matches(":focus-within")) container.insertBefore(view.element, occupant);
      else while (container.children[index] !== view.element) container.append(container.children[index]);
    });
  };
}

/** Match a canvas's pixels to its box, and return a cleared context that draws in CSS pixels. */
export function freshContext(canvas) {
  const [width, height, ratio] = [canvas.clientWidth, canvas.clientHeight, devicePixelRatio];
  const [across, down] = [Math.round(width * ratio), Math.round(height * ratio)];
  if (canvas.width !== across || canvas.height !== down) {
    Object.assign(canvas, { width: across, height: down });
  }
  const context = canvas.getContext("2d");
  context.setTransform(ratio, 0, 0, ratio, 0, 0);
  context.clearRect(0, 0, width, height);
  return { context, width, height };
}

/** Follow the pointer that went down in `event` until it is released. */
export function drag(event, onMove, onEnd) {
  const target = event.currentTarget;
  const done = new AbortController();
  const options = { signal: done.signal };
  const finish = (last) => {
    done.abort();
    onEnd?.(last);
  };
  target.setPointerCapture(event.pointerId);
  target.addEventListener("pointermove", onMove, options);
  target.addEventListener("pointerup", finish, options);
  target.addEventListener("pointercancel", finish, options);
}

/** A function that runs `work` on the next animation frame, however often it is called. */
export function oncePerFrame(work) {
  let waiting = false;
  return () => {
    if (waiting) return;
    waiting = true;
    requestAnimationFrame(() => {
      waiting = false;
      work();
    });
  };
}

/** `text`, cut short with an ellipsis if it is wider than `width`; empty if nothing useful fits. */
export function fitted(context, text, width) {
  if (context.measureText(text).width <= width) return text;
  const letters = [...text].slice(0, Math.ceil(width / 3));
  while (letters.length > 2 && context.measureText(`${letters.join("")}…`).width > width) {
    letters.pop();
  }
  return letters.length > 2 ? `${letters.join("").trimEnd()}…` : "";
}

/** As `fitted`, but cut in the middle: the takes of a session differ at the ends of their names. */
export function fittedName(context, name, width) {
  const letters = [...name];
  const cut = (kept) => [...letters.slice(0, kept >> 1), "…", ...letters.slice((kept >> 1) - kept)];
  let text = name;
  for (let kept = Math.min(letters.length - 1, Math.ceil(width / 3)); kept > 1; kept--) {
    if (context.measureText(text).width <= width) break;
    text = cut(kept).join("");
  }
  return text;
}

/** A box for a number that may be left empty, which `onchange` is given as null. */
export function numberInput(onchange, attributes = {}) {
  const changed = () =>
    input.validity.badInput || onchange(input.value ? input.valueAsNumber : null);
  const input = h("input", { type: "number", step: "any", onchange: changed, ...attributes });
  input.addEventListener("keydown", (event) => event.key === "Enter" && input.blur());
  return input;
}
