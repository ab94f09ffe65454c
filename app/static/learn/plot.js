// Small canvas charts whose lettering follows the page's, so that it grows on a projector.

import { freshContext, h, oncePerFrame } from "../core/dom.js";
import { FONT, INK_SOFT, LINE } from "../core/format.js";

export const CONTRAST = "#d9822b";

/** `draw(pen)` is called after `redraw()` and on every resize. `pen.em` is the size of a letter. */
export function plot(label, draw) {
  const canvas = h("canvas", { role: "img", "aria-label": label });
  const redraw = oncePerFrame(() => {
    if (!canvas.clientWidth) return;
    const { context, width, height } = freshContext(canvas);
    const em = 0.88 * parseFloat(getComputedStyle(canvas).fontSize);
    Object.assign(context, { font: `${em}px ${FONT}`, textBaseline: "middle", lineJoin: "round" });
    draw({ context, width, height, em });
  });
  new ResizeObserver(redraw).observe(canvas);
  return { element: h("div.plot", canvas), redraw };
}

export function write({ context }, text, x, y, align = "center", color = INK_SOFT) {
  Object.assign(context, { textAlign: align, fillStyle: color });
  context.fillText(text, x, y);
}

export function stroke({ context }, points, color, width = 2, dash = []) {
  context.beginPath();
  for (const [x, y] of points) context.lineTo(x, y);
  Object.assign(context, { strokeStyle: color, lineWidth: width });
  context.setLineDash(dash);
  context.stroke();
  context.setLineDash([]);
}

export function dot({ context }, x, y, radius, color) {
  context.beginPath();
  context.arc(x, y, radius, 0, 2 * Math.PI);
  context.fillStyle = color;
  context.fill();
}

export function block({ context }, x, y, width, height, color) {
  context.fillStyle = color;
  context.fillRect(x, y, width, height);
}

export const linear = (from, to, start, end) => (value) => start + ((value - from) / (to - from)) * (end - start);

/** Draws a grid with its numbers, and returns the two scales. */
export function axes(pen, { x: [left, right], y: [bottom, top], xLabel, unit = "" }) {
  const { width, height, em } = pen;
  const base = height - (xLabel ? 3.1 : 1.9) * em;
  const [x, y] = [linear(left, right, (unit ? 4 : 2.6) * em, width - 1.6 * em), linear(bottom, top, base, 0.7 * em)];
  for (const value of ticks(bottom, top, Math.min(base / (2.2 * em), 6))) {
    stroke(pen, [[x(left), y(value)], [x(right), y(value)]], LINE, 1);
    write(pen, `${value}${unit}`, x(left) - em / 2, y(value), "right");
  }
  for (const value of ticks(Math.min(left, right), Math.max(left, right), width / (4 * em))) write(pen, value, x(value), base + 0.9 * em);
  if (xLabel) write(pen, xLabel, x((left + right) / 2), height - em);
  return { x, y };
}

function ticks(low, high, most) {
  const least = (high - low) / Math.max(most, 2);
  const step = [1, 2, 5, 10].map((digit) => digit * 10 ** Math.floor(Math.log10(least))).find((s) => s >= least);
  const values = [];
  for (let at = Math.ceil(low / step); at * step <= high + 1e-9; at++) values.push(Number((at * step).toFixed(6)));
  return values;
}

/** One series within a box. `colorAt(t)` colours the line that arrives at step `t`. */
export function trace(pen, box, values, reach, colorAt) {
  const x = linear(0, values.length - 1, box.x, box.x + box.width);
  const y = linear(reach, -reach, box.y, box.y + box.height);
  for (let t = 1; t < values.length; t++) {
    stroke(pen, [[x(t - 1), y(values[t - 1])], [x(t), y(values[t])]], colorAt(t), pen.em / 8);
  }
}

/** A band with a colour for each step. */
export function strip(pen, box, colors) {
  const wide = box.width / colors.length;
  let from = 0;
  colors.forEach((color, t) => {
    if (color === colors[t + 1]) return;
    block(pen, box.x + from * wide, box.y, (t + 1 - from) * wide + 0.5, box.height, color);
    from = t + 1;
  });
}

export const largest = (rows) => Math.max(...rows.flat().map(Math.abs));
