// Draws one bar: a tier's segments in one take, the strip of doubt, and any reference labels.

import { fitted } from "../../core/dom.js";
import { clamp, FONT, mix, readableOn } from "../../core/format.js";
import {
  behaviorById,
  KINDS,
  referenceOf,
  runsOf,
  segmentsOf,
  shownReference,
  variantLook,
} from "../../core/labels.js";
import { state } from "../../core/store.js";
import { colors } from "../../core/theme.js";
import { shownTime } from "../../core/zoom.js";
import { countOf, paintRepetitions } from "../../timing/repetitions.js";
import { paintHandles, paintMarks, paintPropagation, paintSelection } from "./marks.js";

const [MARGIN, STRIP, REFERENCE, MAX_HANDLE] = [3, 4, 12, 16];
const DIMMED = 0.5;
const LETTER_PIXELS = 7; // ample, as half of "Not of interest" says nothing
const [DOUBT_LEVELS, CHECKED] = [10, -1]; // as in app/views/labels.py

export const minRowHeight = () => (shownReference() ? 42 : 30);

/** Where the parts of a row of this height lie. `handle` is the lower end of a boundary's. */
export function bands(height) {
  const bottom = height - MARGIN - STRIP - 2 - (shownReference() ? REFERENCE + 1 : 0);
  const handle = MARGIN + Math.min((bottom - MARGIN) / 2, MAX_HANDLE);
  return { top: MARGIN, handle, bottom, strip: bottom + 2, reference: bottom + STRIP + 3 };
}

export function paintRow({ context, width, height }, { take, tier }) {
  const [{ fps }, { start, span }] = [state.takes[take], shownTime()];
  const x = (frame) => clamp(((frame / fps - start) / span) * width, -8, width + 8);
  const isVisible = (stretch) => x(stretch.stop) > 0 && x(stretch.start) < width;
  const pen = { context, x, width, take, tier, isVisible, ...bands(height) };
  const isCurrent = tier === state.tier;
  const segments = (isCurrent ? withDraggedBoundary(take) : segmentsOf(take, tier)).filter(
    isVisible,
  );
  context.textBaseline = "middle";
  for (const segment of segments) paintSegment(pen, segment);
  if (!isCurrent) return;
  if (state.showVariants) paintVariants(pen, take, segments);
  paintRepetitions(pen, take);
  paintDoubt(pen, take, segments);
  for (const label of referenceOf(take).filter(isVisible)) paintReference(pen, label);
  paintPropagation(pen, take);
  if (take === state.take && state.selection && !state.boundary) {
    paintSelection(pen, state.selection);
  }
  if (take === state.hovered) paintHandles(pen, segments);
  paintMarks(pen, take);
}

function withDraggedBoundary(take) {
  if (state.boundary?.take !== take) return segmentsOf(take);
  const moved = (frame) => (frame === state.boundary.from ? state.boundary.to : frame);
  return segmentsOf(take).map((s) => ({ ...s, start: moved(s.start), stop: moved(s.stop) }));
}

/** The colour, paler if another behaviour is highlighted. */
function lookOf({ tier }, behavior, color = behavior.color) {
  const isDimmed = state.behavior && (tier !== state.tier || state.behavior !== behavior.id);
  return isDimmed ? mix(color, colors.surface, DIMMED) : color;
}

/** What a bar calls a behaviour, longest first. Only an unnamed one is known by its number. */
const captionsOf = ({ id, name, isNamed }) =>
  isNamed ? [name, [...name].slice(0, 2).join(""), [...name][0]] : [String(id)];

function block(context, left, right, top, bottom, color) {
  const width = right - left;
  context.fillStyle = color;
  if (width < 6) return context.fillRect(left, top, width, bottom - top);
  context.beginPath();
  context.roundRect(left, top, width - 1, bottom - top, 3);
  context.fill();
}

function caption({ context, width }, choices, left, right, y, color, ending = "") {
  const [from, room] = [Math.max(left, 0) + 5, Math.min(right, width) - Math.max(left, 0) - 9];
  if (room < 6) return;
  context.fillStyle = color;
  const spare = room - context.measureText(ending).width;
  const text = choices.map((each) => fitted(context, each, spare)).find(Boolean) ?? "";
  context.fillText(spare < 0 ? "" : text + ending, from, y);
}

function paintSegment(pen, segment) {
  const { context, x, top, bottom } = pen;
  const [left, right] = [x(segment.start), x(segment.stop)];
  const behavior = behaviorById(segment.behavior, pen.tier);
  const unlabeled = segment.kind === "ignored" ? colors.lineStrong : colors.sunken;
  const color = behavior ? lookOf(pen, behavior) : unlabeled;
  block(context, left, right, top, bottom, color);
  if (segment.kind === "gap") hatch(pen, left, right);
  if (right - left < 15 || (behavior && state.showVariants && pen.tier === state.tier)) return;
  const tick = segment.confirmed && segment.checked ? "✓ " : "";
  const kind = segment.kind === "gap" ? "Gap" : KINDS[segment.kind];
  const isRoomy = right - left > (kind?.length ?? Infinity) * LETTER_PIXELS;
  const names = behavior ? captionsOf(behavior) : isRoomy ? [kind] : [];
  const count = pen.tier === state.tier ? countOf(pen.take, segment) : "";
  const choices = [...names.map((name) => tick + name), tick];
  const ink = behavior ? readableOn(color) : colors.inkSoft;
  context.font = `${behavior ? 600 : 400} 12px ${FONT}`;
  caption(pen, choices, left, right, (top + bottom) / 2 + 0.5, ink, count);
}

function hatch({ context, top, bottom }, left, right) {
  context.save();
  context.beginPath();
  context.rect(left, top, right - left, bottom - top);
  context.clip();
  context.beginPath();
  for (let at = left - (bottom - top); at < right; at += 6) {
    context.moveTo(at, bottom);
    context.lineTo(at + bottom - top, top);
  }
  context.strokeStyle = mix(colors.neutral, colors.surface, 0.35);
  context.stroke();
  context.restore();
}

/** The fit's variants, as shades within each segment whose behaviour they belong to. */
function paintVariants(pen, take, segments) {
  const { context, x, top, bottom } = pen;
  const runs = runsOf(take, "variants").filter(pen.isVisible);
  context.font = `600 12px ${FONT}`;
  for (const segment of segments) {
    for (const { start, stop, value } of runs) {
      const look = start < segment.stop && stop > segment.start && variantLook(value);
      if (!look || look.behavior.id !== segment.behavior) continue;
      const [left, right] = [x(Math.max(start, segment.start)), x(Math.min(stop, segment.stop))];
      const color = lookOf(pen, look.behavior, look.color);
      const { id, name, isNamed, variants } = look.behavior;
      const letter = variants.length > 1 ? look.letter : "";
      const choices = [isNamed ? `${name} ${letter}` : id + letter, letter];
      block(context, left, right, top, bottom, color);
      caption(pen, choices, left, right, (top + bottom) / 2, readableOn(color));
    }
  }
}

/** Each run is at least a pixel wide and the darkest is drawn last, so a brief doubt shows. */
function paintDoubt({ context, x, strip, isVisible }, take, segments) {
  const paint = ({ start, stop }, color) => {
    const left = Math.round(x(start));
    context.fillStyle = color;
    context.fillRect(left, strip, Math.max(Math.round(x(stop)) - left, 1), STRIP);
  };
  const runs = runsOf(take, "doubt").filter(isVisible);
  for (const run of runs.sort((a, b) => a.value - b.value)) {
    const darkness = Math.min((1.3 * run.value) / DOUBT_LEVELS, 1);
    paint(run, run.value === CHECKED ? colors.good : mix(colors.sunken, colors.ink, darkness));
  }
  // Frames with no label have nothing to doubt.
  for (const { start, stop, behavior, kind } of segments) {
    if (behavior || kind === "ignored") continue;
    context.clearRect(
      Math.round(x(start)),
      strip,
      Math.round(x(stop)) - Math.round(x(start)),
      STRIP,
    );
  }
}

function paintReference(pen, { start, stop, name, behavior }) {
  const { context, x, reference } = pen;
  const color = mix(behaviorById(behavior)?.color ?? colors.neutral, colors.surface, 0.7);
  block(context, x(start), x(stop), reference, reference + REFERENCE, color);
  context.font = `10px ${FONT}`;
  caption(pen, [name], x(start), x(stop), reference + REFERENCE / 2 + 0.5, colors.ink);
}
