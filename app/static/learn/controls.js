// The controls and cards that the steps are made of.

import { button, fill, h, setText } from "../core/dom.js";
import { readableOn } from "../core/format.js";
import { icon } from "../core/icons.js";

/** `scale` turns the slider's place into its value. With `slow`, it reports only on release. */
export function slider(label, { scale = (place) => place, words = String, slow, ...range }, onchange) {
  const input = h("input", { type: "range", "aria-label": label, ...range });
  const shown = h("output");
  const value = () => scale(input.valueAsNumber);
  const refresh = () => setText(shown, words(value()));
  input.addEventListener("input", refresh);
  input.addEventListener(slow ? "change" : "input", () => onchange());
  const set = (changes) => {
    Object.assign(input, changes);
    refresh();
  };
  refresh();
  return { element: h("label.knob", h("span", label), shown, input), value, set };
}

/** Buttons of which one is pressed. `choices` are [value, text] pairs. */
export function choice(label, choices, onchange) {
  let [[chosen]] = choices;
  const buttons = choices.map(([key, text]) =>
    button(text, () => {
      chosen = key;
      mark();
      onchange();
    }),
  );
  const mark = () => choices.forEach(([key], at) => buttons[at].setAttribute("aria-pressed", key === chosen));
  mark();
  return { element: h("div.buttons", { role: "group", "aria-label": label }, buttons), value: () => chosen };
}

export function checkbox(label, onchange) {
  const input = h("input", { type: "checkbox", onchange });
  return { element: h("label.check", input, label), value: () => input.checked };
}

/** Calls `tick` again and again, until it gives false, the user pauses or the step is left. */
export function playButton(label, { gap, isShown }, tick) {
  let playing = null;
  const element = button(label, () => (playing ? set(null) : play()), { symbol: "play", look: "primary" });

  function set(token) {
    playing = token;
    fill(element, icon(token ? "pause" : "play"), h("span", token ? "Pause" : label));
  }

  async function play() {
    const token = {};
    set(token);
    while (playing === token && isShown()) {
      const rest = new Promise((resolve) => setTimeout(resolve, gap));
      if (!(await tick())) break;
      await rest;
    }
    if (playing === token) set(null);
  }
  return { element, stop: () => set(null) };
}

/** Redraw a list of buttons of which one is pressed, without losing the keyboard's place. */
export function refill(list, ...content) {
  const hadFocus = list.matches(":focus-within");
  fill(list, content);
  if (hadFocus) list.querySelector("[aria-pressed=true]")?.focus();
}

/** A paragraph in which *a* is a variable. */
export function prose(text) {
  return h("p", text.split("*").map((part, at) => (at % 2 ? h("var", part) : part)));
}

/** What to do with a step's controls, and what to look for. */
export const task = (content) => h("p.task", h("b", "Try it"), " ", content);

export function exhibit(title, hint, ...content) {
  return h("div.card.exhibit", h("header", h("h3", title), h("p.hint", hint)), content);
}

/** A behaviour's number, from 1, on its colour. */
export function chip(label, color) {
  return h("b.numbered", { style: `background:${color};color:${readableOn(color)}` }, label + 1);
}

/** A number with a true minus sign. */
export const signed = (value, decimals) => value.toFixed(decimals).replace("-", "−");
