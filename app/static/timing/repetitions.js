// Repetitions and cycles inside the bars; app/views/timing.py packs them.

import { readableOn } from "../core/format.js";
import { behaviorById, derived, segmentAt } from "../core/labels.js";
import { send } from "../core/server.js";
import { state } from "../core/store.js";
import { colors } from "../core/theme.js";
import { queued } from "../core/turns.js";

const FIELDS = 7;

/** The height of the band, along the bottom of a bar, in which repetitions are drawn and held. */
export const repetitionBand = ({ top, bottom }) => Math.max((bottom - top) * 0.3, 6);

const unpacked = derived(["repetitions"], (bytes) => {
  const numbers = new Int32Array(bytes);
  const rows = Array.from({ length: numbers.length / FIELDS }, (_, at) => {
    const [take, start, stop, number, count, found, isCycle] = numbers.subarray(FIELDS * at);
    return { take, start, stop, number, count, found, isCycle };
  });
  return Map.groupBy(rows, (row) => row.take);
});

const repetitionsOf = (take) => unpacked().get(take) ?? [];

/** A bout that was left whole shows nothing. */
const shownOf = (take) => repetitionsOf(take).filter((r) => r.count > 1 || !r.found || r.isCycle);

const repetitionAt = (rows, frame) => rows.find((r) => r.start <= frame && frame < r.stop);

/** Such as " ×10", on the first segment of a bout. */
export function countOf(take, { start, stop }) {
  const isInside = (middle) => start <= middle && middle < stop;
  const first = shownOf(take).find((r) => r.number === 1 && isInside((r.start + r.stop) / 2));
  return first ? ` ×${first.count}` : "";
}

/** A bracket under each: solid where a person set it, and dashed where it was found. */
export function paintRepetitions(pen, take) {
  const { context, x, bottom } = pen;
  const { dragged } = state;
  const isMoving = dragged?.take === take && dragged.event === undefined;
  const at = (frame) => x(isMoving && frame === dragged.from ? dragged.to : frame);
  for (const row of shownOf(take).filter(pen.isVisible)) {
    const [left, right] = [Math.round(at(row.start)) + 1.5, Math.round(at(row.stop)) - 1.5];
    if (right <= left) continue;
    const behavior = behaviorById(segmentAt(take, (row.start + row.stop) / 2)?.behavior);
    context.strokeStyle = behavior ? readableOn(behavior.color) : colors.inkSoft;
    context.setLineDash(row.found ? [2, 2] : []);
    context.beginPath();
    context.moveTo(left, bottom - repetitionBand(pen));
    context.lineTo(left, bottom - 2.5);
    context.lineTo(right, bottom - 2.5);
    context.lineTo(right, bottom - repetitionBand(pen));
    context.stroke();
  }
  context.setLineDash([]);
}

/** The edge within `reach` frames, and how far it may go. A narrow repetition keeps its middle. */
export function edgeNear(take, frame, reach) {
  const rows = shownOf(take);
  const isNear = (edge, r) => Math.abs(edge - frame) <= Math.min(reach, (r.stop - r.start) / 3);
  const from = rows.flatMap((r) => [r.start, r.stop].filter((edge) => isNear(edge, r)))[0];
  if (from === undefined) return null;
  const low = (rows.find(({ stop }) => stop === from)?.start ?? -1) + 1;
  const high = (rows.find(({ start }) => start === from)?.stop ?? state.takes[take].frames + 1) - 1;
  return { from, low, high };
}

export function describeRepetition(take, frame) {
  const row = repetitionAt(shownOf(take), frame);
  const noun = row?.isCycle ? "cycle" : "repetition";
  return row && `${noun} ${row.number} of ${row.count}${row.found ? " (found)" : ""}`;
}

/** The items of a bar's menu, for the repetition at `frame` and for the selection. */
export function repetitionItems(take, frame) {
  const [row, { selection }] = [repetitionAt(repetitionsOf(take), frame), state];
  const noun = row?.isCycle ? "cycle" : "repetition";
  const item = (label, action, values) => ({
    label,
    action: queued(() => send(action, { take: state.takes[take].name, ...values })),
  });
  const stretch = selection && { start: selection.start, stop: selection.stop };
  const isFound = (r) => r.found && r.start < stretch?.stop && r.stop > stretch?.start;
  return [
    selection?.isRange && item("Mark as one repetition", "add_repetition", stretch),
    shownOf(take).some(isFound) && item(`Accept these ${noun}s`, "accept_repetitions", stretch),
    row && item(`Start a ${noun} here`, "split_repetition", { frame }),
    row?.number > 1 && item(`Join to the ${noun} before`, "join_repetitions", { frame }),
    row && !row.isCycle && item("Not a repetition", "remove_repetition", { frame }),
  ];
}
