// A table has no skeleton, so its replay is its channels sliding past the playhead.

import { FONT, INK, INK_SOFT, LINE } from "../core/format.js";
import { poseAt } from "../core/motion.js";
import { state } from "../core/store.js";

const SAMPLES = 160;
const WINDOW_SECONDS = 4;

export function drawSignals(context, box, take, frame, color, coarse) {
  const figure = poseAt(take, frame, coarse)?.figure;
  if (!figure) return;
  const { fps, frames } = state.takes[take];
  const stride = Math.max(1, Math.round((WINDOW_SECONDS * fps) / SAMPLES));
  const reach = Math.max(Math.round((WINDOW_SECONDS * fps) / 2), 10);
  const samples = [];
  const first = Math.max(0, Math.ceil((frame - reach) / stride) * stride);
  for (let at = first; at < Math.min(frame + reach, frames); at += stride) {
    const x = box.x + box.width / 2 + ((at - frame) / reach) * (box.width / 2 - 8);
    samples.push({ x, values: poseAt(take, at, coarse)?.values });
  }
  const lane = (box.height - 8) / figure.names.length;
  context.font = `11px ${FONT}`;
  context.textBaseline = "top";
  context.textAlign = "left";
  figure.names.forEach((name, channel) => {
    const top = box.y + 4 + channel * lane;
    const [low, high] = figure.ranges[channel];
    context.beginPath();
    let joined = false;
    for (const { x, values } of samples) {
      const level = (values?.[channel] - low) / (high - low || 1);
      const y = top + lane * (0.92 - 0.84 * level);
      if (!Number.isNaN(y)) context[joined ? "lineTo" : "moveTo"](x, y);
      joined = !Number.isNaN(y);
    }
    context.strokeStyle = color;
    context.lineWidth = 1.5;
    context.stroke();
    context.fillStyle = INK_SOFT;
    if (!coarse) context.fillText(name, box.x + 10, top);
  });
  context.fillStyle = coarse ? LINE : INK;
  context.fillRect(box.x + box.width / 2, box.y, 1, box.height);
}
