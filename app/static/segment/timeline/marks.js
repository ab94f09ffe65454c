// What is drawn over a bar's segments: the selection, handles, changes, events and comments.

import { clamp } from "../../core/format.js";
import { marksOf, propagationOf } from "../../core/labels.js";
import { state } from "../../core/store.js";
import { colors } from "../../core/theme.js";
import { eventColor, isDoubtful } from "../../timing/events.js";

const MIN_HANDLE_GAP = 10; // pixels; closer handles would hide the segments between them

/** Fill the current path, with an outline that sets it off from any behaviour's colour. */
function fillOutlined(context, color, outline = colors.surface) {
  context.strokeStyle = outline;
  context.lineWidth = 2;
  context.stroke();
  context.lineWidth = 1;
  context.fillStyle = color;
  context.fill();
}

export function paintSelection({ context, x, top, bottom }, { start, stop, isRange }) {
  context.beginPath();
  context.roundRect(x(start), top - 1, Math.max(x(stop) - x(start) - 1, 1), bottom - top + 2, 3);
  context.fillStyle = `${colors.surface}55`;
  if (isRange) context.fill();
  context.setLineDash(isRange ? [4, 2] : []);
  context.strokeStyle = colors.ink;
  context.lineWidth = 2;
  context.stroke();
  context.setLineDash([]);
  context.lineWidth = 1;
}

export function paintHandles({ context, x, top, handle }, segments) {
  let last = -Infinity;
  context.beginPath();
  segments.forEach(({ start, kind }, at) => {
    const isFixed = at === 0 || kind === "gap" || segments[at - 1].kind === "gap";
    if (isFixed || x(start) - last < MIN_HANDLE_GAP) return;
    last = x(start);
    context.roundRect(last - 3, top, 5, handle - top, 2);
  });
  fillOutlined(context, colors.surface, colors.inkSoft);
}

/** A line above what the last propagation changed, and a frame round examples that it doubts. */
export function paintPropagation({ context, x, top, bottom }, take) {
  const { changed, contradictions } = propagationOf(take);
  context.fillStyle = colors.accent;
  for (const { start, stop } of changed) {
    context.fillRect(x(start), 0, Math.max(x(stop) - x(start) - 1, 1), top - 1);
  }
  for (const { start, stop } of contradictions) {
    const middle = (x(start) + x(stop)) / 2;
    context.beginPath();
    context.rect(x(start), bottom - 2, x(stop) - x(start), 2);
    context.moveTo(middle - 6, bottom);
    context.lineTo(middle, bottom - 10);
    context.lineTo(middle + 6, bottom);
    fillOutlined(context, colors.bad);
  }
}

/** A diamond for each point event, and a bracket along each comment. */
export function paintMarks(pen, take) {
  const { context, x, bottom, isVisible } = pen;
  const { events, comments } = marksOf(take);
  for (const { start, stop } of comments) {
    const [left, width] = [x(start), Math.max(x(stop) - x(start) - 1, 4)];
    context.beginPath();
    context.rect(left, bottom - 4, width, 2);
    for (const end of [left, left + width - 2]) context.rect(end, bottom - 8, 2, 6);
    fillOutlined(context, colors.ink);
  }
  const shown = events.filter(({ frame }) => isVisible({ start: frame, stop: frame + 1 }));
  const pitch = (x(shown.at(-1)?.frame) - x(shown[0]?.frame)) / (shown.length - 1) || Infinity;
  const half = clamp(pitch / 2, 2.5, 5);
  for (const event of shown.filter(({ found }) => found)) paintEvent(pen, event, half);
  for (const event of shown.filter(({ found }) => !found)) paintEvent(pen, event, half);
}

/** A person's is solid and a found one is hollow, with a stroke below it if it is doubtful. */
function paintEvent({ context, x, top, bottom }, event, half) {
  const isHeld = event.id === state.heldEvent;
  const frame = state.dragged?.event === event.id ? state.dragged.to : event.frame;
  const [middle, y, color] = [x(frame + 0.5), top + 4, eventColor(event.label)];
  const [across, down] = isHeld ? [6, 7] : [half, half + 1];
  if (isHeld || isDoubtful(event)) {
    context.beginPath();
    context.rect(middle - 1, y, 2, isHeld ? bottom - y : down + 5);
    fillOutlined(context, isHeld ? colors.ink : colors.bad);
  }
  context.beginPath();
  context.moveTo(middle - across, y);
  context.lineTo(middle, y - down);
  context.lineTo(middle + across, y);
  context.lineTo(middle, y + down);
  context.closePath();
  if (event.found) fillOutlined(context, colors.surface, color);
  else fillOutlined(context, color);
}
