// What the mouse does on a take's bar.

import { drag } from "../../core/dom.js";
import {
  assignmentItems,
  ignore,
  isConfirmed,
  moveBoundary,
  split,
  toggleConfirmed,
} from "../../core/editing.js";
import { clamp, clock } from "../../core/format.js";
import {
  behaviorById,
  KINDS,
  labelById,
  marksOf,
  propagationOf,
  referenceOf,
  segmentAt,
  segmentsOf,
  shownReference,
  standing,
  variantAt,
  variantLook,
} from "../../core/labels.js";
import { explainOnHover, openContextMenu } from "../../core/overlays.js";
import { chooseTier, selectRange, selectSegment } from "../../core/selection.js";
import { send } from "../../core/server.js";
import { state, update } from "../../core/store.js";
import { inTurn, queued } from "../../core/turns.js";
import { shownTime, showTime, timeAt } from "../../core/zoom.js";
import { describeEvent, holdEvent, moveEvent } from "../../timing/events.js";
import {
  describeRepetition,
  edgeNear,
  repetitionBand,
  repetitionItems,
} from "../../timing/repetitions.js";
import { addComment, addEvent } from "../annotating.js";
import { findSimilar } from "../loop/similar.js";
import { bands } from "./paint.js";

const NEAR_PIXELS = 5;
const SNAP_PIXELS = 2; // more would pull the end of a short range onto the boundary that it corrects
const CLICK_PIXELS = 4;
const DIAMOND_PIXELS = 10; // below the top of a bar

/** `place` is the bar's {take, tier}, which its owner keeps up to date. */
export function addGestures(canvas, place) {
  const frameAt = (event) => timeAt(event, canvas) * state.takes[place.take].fps;
  const near = (pixels = NEAR_PIXELS) =>
    (pixels * shownTime().span * state.takes[place.take].fps) / canvas.clientWidth;
  const bar = { canvas, place, frameAt, near };
  canvas.addEventListener("pointerdown", (event) => {
    if (event.button === 1 || (event.button === 0 && event.shiftKey)) return pan(bar, event);
    inTurn(() => chooseTier(place.tier));
    if (event.button !== 0) return;
    const [point, boundary, edge] = [heldPoint, heldBoundary, heldEdge].map((at) => at(bar, event));
    if (point) dragPoint(bar, event, point);
    else if (boundary) dragBoundary(bar, event, boundary);
    else if (edge) dragEdge(bar, event, edge);
    else clickOrSelect(bar, event);
  });
  canvas.addEventListener("contextmenu", (event) => showMenu(bar, event));
  canvas.addEventListener("pointerleave", () => update({ hovered: null }));
  explainOnHover(canvas, (event) => {
    const [point, boundary, edge] = [heldPoint, heldBoundary, heldEdge].map((at) => at(bar, event));
    update({ hovered: place.tier === state.tier ? place.take : null });
    canvas.style.cursor = point ? "grab" : boundary || edge ? "col-resize" : "";
    if (point) return describeEvent(point);
    return boundary ? "Drag to move this boundary" : describe(bar, event);
  });
}

/** The segments on each side of the boundary at the pointer. A narrow one keeps its middle. */
function boundaryNear({ place: { take, tier }, frameAt, near }, event, pixels) {
  const [segments, frame] = [segmentsOf(take, tier), frameAt(event)];
  const under = segmentAt(take, frame, tier);
  if (!under) return null;
  const reach = Math.min(near(pixels), (under.stop - under.start) / 3);
  const side = frame - under.start <= reach ? 0 : under.stop - frame <= reach ? 1 : NaN;
  const at = segments.indexOf(under) + side;
  const [left, right] = [segments[at - 1], segments[at]];
  return left && right && left.kind !== "gap" && right.kind !== "gap" ? { left, right } : null;
}

/** A boundary moves only by its handle, or with Alt, so that a range can begin at one. */
function heldBoundary(bar, event) {
  const isOnHandle = event.offsetY <= bands(bar.canvas.clientHeight).handle;
  return bar.place.tier === state.tier && (isOnHandle || event.altKey) && boundaryNear(bar, event);
}

/** An event is held by its diamond. */
function heldPoint(bar, event) {
  const isHigh = event.offsetY <= bands(bar.canvas.clientHeight).top + DIAMOND_PIXELS;
  return bar.place.tier === state.tier && isHigh && !event.altKey && marksNear(bar, event).point;
}

function heldEdge({ canvas, place, frameAt, near }, event) {
  const band = bands(canvas.clientHeight);
  const height = band.bottom - event.offsetY;
  const isInBand = height >= 0 && height <= repetitionBand(band);
  return place.tier === state.tier && isInBand && edgeNear(place.take, frameAt(event), near());
}

/** Let a mark and the replay follow the pointer, and `save` the frame on which it is dropped. */
function dragMark({ place: { take }, frameAt }, down, { low, high, ...mark }, save, onClick) {
  const follow = (event) => {
    const to = clamp(mark.from + Math.round(frameAt(event) - frameAt(down)), low, high);
    const frame = Math.min(to, state.takes[take].frames - 1);
    update({ take, frame, playing: false, selection: null, dragged: { ...mark, take, to } });
  };
  dragOrClick(down, follow, (hasMoved) => {
    const { dragged } = state;
    inTurn(async () => {
      if (!hasMoved) return onClick?.();
      if (dragged.to !== mark.from) await save(dragged.to);
      if (state.dragged === dragged) update({ dragged: null });
    });
  });
}

function dragPoint(bar, down, point) {
  const high = state.takes[bar.place.take].frames - 1;
  holdEvent(point);
  const mark = { event: point.id, from: point.frame, low: 0, high };
  dragMark(bar, down, mark, (to) => moveEvent(point, to));
}

function dragEdge(bar, down, edge) {
  const { take } = bar.place;
  const { name } = state.takes[take];
  const save = (to) => send("move_repetition_edge", { take: name, frame: edge.from, to });
  dragMark(bar, down, edge, save, () => selectSegment(take, Math.floor(bar.frameAt(down)), true));
}

/** Calls `onDrag` once the pointer has really moved, and then `onEnd` with whether it did. */
function dragOrClick(down, onDrag, onEnd) {
  let hasMoved = false;
  const move = (event) => {
    hasMoved ||= Math.abs(event.clientX - down.clientX) >= CLICK_PIXELS;
    if (hasMoved) onDrag(event);
  };
  drag(down, move, () => onEnd(hasMoved));
}

function dragBoundary({ place: { take }, frameAt }, down, { left, right }) {
  const from = right.start;
  const follow = (to) => update({ take, frame: to, boundary: { take, from, to } });
  const move = (event) => follow(clamp(Math.round(frameAt(event)), left.start + 1, right.stop - 1));
  update({ playing: false, selection: null });
  follow(from);
  drag(down, move, (last) => {
    const { boundary } = state;
    inTurn(async () => {
      const to = last.type === "pointerup" ? boundary.to : from;
      if (to !== from) await moveBoundary(take, from, to);
      if (state.boundary !== boundary) return; // the next drag has begun
      update({ boundary: null });
      // Had a range been meant, the next key must label the frames dragged over and no others.
      if (to === from) selectSegment(take, to);
      else selectRange(take, from, to);
      update({ frame: to });
    });
  });
}

function clickOrSelect(bar, down) {
  const { take } = bar.place;
  const { frames } = state.takes[take];
  const snapped = (event) =>
    boundaryNear(bar, event, SNAP_PIXELS)?.right.start ??
    clamp(Math.round(bar.frameAt(event)), 0, frames);
  const [from, clicked] = [snapped(down), clamp(Math.floor(bar.frameAt(down)), 0, frames - 1)];
  const select = (to) => inTurn(() => selectRange(take, from, to));
  dragOrClick(
    down,
    (event) => select(snapped(event)),
    (hasMoved) => hasMoved || inTurn(() => selectSegment(take, clicked, true)),
  );
}

function pan({ canvas }, down) {
  const { start, span } = shownTime();
  down.preventDefault();
  drag(down, (event) =>
    showTime(start - ((event.clientX - down.clientX) / canvas.clientWidth) * span, span),
  );
}

/** The point event and the comments at the pointer. */
function marksNear({ place, frameAt, near }, event) {
  const [{ events, comments }, frame] = [marksOf(place.take), frameAt(event)];
  const covers = (start, stop) => start - near() <= frame && frame < stop + near();
  return {
    point: events
      .filter((each) => covers(each.frame, each.frame + 1))
      .sort((a, b) => Math.abs(a.frame + 0.5 - frame) - Math.abs(b.frame + 0.5 - frame))[0],
    comments: comments.filter(({ start, stop }) => covers(start, stop)),
  };
}

function showMenu(bar, event) {
  const [{ take, tier }, frame] = [bar.place, Math.floor(bar.frameAt(event))];
  if (!segmentAt(take, frame, tier)) return;
  event.preventDefault();
  if (tier !== state.tier) return; // the press is choosing the tier, whose behaviours differ
  const { selection } = state;
  const isInRange = take === state.take && selection?.start <= frame && frame < selection.stop;
  if (isInRange) update({ frame, playing: false });
  else selectSegment(take, frame, false);
  const { point, comments } = marksNear(bar, event);
  const item = (label, action, values) => ({
    label,
    action: queued(() => send(action, values)),
  });
  openContextMenu(event, [
    { label: isConfirmed() ? "Unconfirm" : "Confirm", hint: "C", action: queued(toggleConfirmed) },
    { label: "Split here", hint: "S", action: queued(split) },
    { label: "Not of interest", hint: "X", action: queued(ignore) },
    { label: "Find similar…", hint: "L", action: queued(findSimilar) },
    { label: "Add a point event…", hint: "E", action: addEvent },
    { label: "Add a comment…", hint: "/", action: addComment },
    ...repetitionItems(take, frame),
    point?.found && item(`Accept ${point.label}`, "accept_events", { events: [point.id] }),
    point && item(`Remove the event ${point.label}`, "remove_event", { event: point.id }),
    ...comments.map(({ id, text }) =>
      item(`Remove “${text}”`, "remove_comment", { comment: id }),
    ),
    "Assign",
    ...assignmentItems(),
  ]);
}

function describe(bar, event) {
  const [{ take, tier }, frame] = [bar.place, bar.frameAt(event)];
  const { bottom, reference } = bands(bar.canvas.clientHeight);
  const covers = ({ start, stop }) => start <= frame && frame < stop;
  const isCurrent = tier === state.tier;
  if (isCurrent && shownReference() && event.offsetY >= reference) {
    const label = referenceOf(take).find(covers);
    return label && `Reference: ${label.name}`;
  }
  if (isCurrent && event.offsetY > bottom) return "Green where you set it; darker with more doubt";
  const { point, comments } = marksNear(bar, event);
  if (point && !point.found) return describeEvent(point);
  const doubted = isCurrent && propagationOf(take).contradictions.find(covers);
  return [
    ...describeSegment(take, tier, frame),
    isCurrent && describeRepetition(take, frame),
    doubted && `looks like ${labelById(doubted.likelier)?.name ?? "another behaviour"}`,
    ...comments.map(({ text }) => `“${text}”`),
  ]
    .filter(Boolean)
    .join(" · ");
}

function describeSegment(take, tier, frame) {
  const segment = segmentAt(take, frame, tier);
  const behavior = behaviorById(segment?.behavior, tier);
  if (!behavior) return [KINDS[segment?.kind]];
  const [look, { fps }] = [variantLook(variantAt(take, frame)), state.takes[take]];
  const isStyled = look?.behavior === behavior && behavior.variants.length > 1;
  return [
    behavior.name + (isStyled ? `, variant ${look.letter}` : ""),
    `${clock(segment.start / fps, 1)}–${clock(segment.stop / fps, 1)}`,
    standing(segment),
  ];
}
