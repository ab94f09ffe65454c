// Points that are no human body, such as an animal's: dots, joined by what bones are known.

import { clamp, mix, shade } from "../core/format.js";
import { colors } from "../core/theme.js";

const [DOT, BONE] = [0.016, 0.014]; // as shares of the subject's size
const INDIVIDUALS = ["#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00"];

export const individualColor = (index) => INDIVIDUALS[index % INDIVIDUALS.length];

/**
 * `spots` are as for `drawBody`. Links are only guessed, so they are fainter than bones. Where there
 * are several individuals each has its own colour, and `color` is a glow round them all.
 */
export function drawPoints(context, figure, spots, color) {
  const { individuals = [], fixed = [] } = figure;
  for (const { x, y, scale } of fixed.map((at) => spots[at]).filter(Boolean)) {
    const half = clamp(2 * DOT * scale, 3, 9);
    context.fillStyle = colors.inkSoft;
    context.fillRect(x - half, y - half, 2 * half, 2 * half);
  }
  const only = (isOwn) => spots.map((spot, at) => (isOwn(at) ? spot : null));
  const moving = only((at) => !fixed.includes(at));
  if (!individuals.length) return drawOne(context, figure, moving, color);
  drawOne(context, figure, moving, mix(color, colors.surface, 0.6), 2.2);
  individuals.forEach((own, index) => {
    const theirs = only((at) => own.includes(at));
    drawOne(context, figure, theirs, individualColor(index));
  });
}

function drawOne(context, { bones, links }, spots, color, weight = 1) {
  const seen = spots.filter(Boolean).sort((a, b) => a.near - b.near);
  if (!seen.length) return;
  context.beginPath();
  for (const [from, to] of [...bones, ...links].map((ends) => ends.map((at) => spots[at]))) {
    if (!from || !to) continue;
    context.moveTo(from.x, from.y);
    context.lineTo(to.x, to.y);
  }
  context.strokeStyle = mix(color, colors.surface, bones.length ? 0.25 : 0.55);
  context.lineWidth = weight * clamp(BONE * seen[0].scale, 1, bones.length ? 5 : 2.5);
  context.stroke();
  for (const { x, y, near, scale } of seen) {
    context.beginPath();
    context.arc(x, y, weight * clamp(DOT * scale, 1.5, 6), 0, 2 * Math.PI);
    context.fillStyle = shade(color, 0.9 * clamp(near, -0.25, 0.25));
    context.fill();
  }
}
