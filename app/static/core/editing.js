// The edits that buttons, menus and keys share. Each acts on the selection, or at the playhead.

import { digits, segmentAt } from "./labels.js";
import { notify } from "./notices.js";
import { askForText, askToConfirm } from "./overlays.js";
import { currentTake, selectRange, selectSegment, takeIndex } from "./selection.js";
import { send } from "./server.js";
import { state, update } from "./store.js";
import { inTurn, queued } from "./turns.js";

let lastDoubtful = null;

export const segmentAtPlayhead = () => segmentAt(state.take, state.frame);

/** The frames that an edit would change. */
export function target() {
  const stretch = state.selection ?? segmentAtPlayhead();
  return stretch && { take: currentTake().name, start: stretch.start, stop: stretch.stop };
}

async function editFrames(action, values, frames = target()) {
  const wasRange = state.selection?.isRange;
  const done = frames && (await send(action, { ...frames, ...values }));
  if (done && wasRange) selectSegment(takeIndex(frames.take), frames.start);
}

export const assign = (behavior, frames) => editFrames("relabel", { behavior }, frames);

export const ignore = () => editFrames("ignore");

export const isConfirmed = () => !state.selection?.isRange && segmentAtPlayhead()?.confirmed;

export const toggleConfirmed = () => editFrames("confirm", { confirmed: !isConfirmed() });

export function assignDigit(digit) {
  const found = [...digits()].find(([, key]) => key === digit);
  return found && assign(found[0]);
}

/** The replay may move on while the name is typed, so the frames are fixed beforehand. */
export function assignNew(frames = inTurn(target)) {
  const accept = (name) => inTurn(async () => assign(name, await frames));
  if (currentTake()) askForText({ title: "New behaviour", label: "Name", verb: "Assign", accept });
}

export function assignmentItems() {
  const frames = target();
  return [
    ...state.behaviors.map(({ id, name, color }) => {
      const action = queued(() => assign(id, frames));
      return { label: name, color, hint: digits().get(id), action };
    }),
    { label: "New behaviour…", hint: "B", action: () => assignNew(frames) },
  ];
}

export function split() {
  const take = currentTake()?.name;
  return take && send("split", { take, frame: Math.floor(state.frame) });
}

export function moveBoundary(take, start, to) {
  return send("move_boundary", { take: state.takes[take].name, start, to });
}

/** Move the boundary nearest to the playhead onto it. */
export function pullBoundary() {
  const [segment, frame] = [segmentAtPlayhead(), Math.floor(state.frame)];
  const inner = [segment?.start, segment?.stop].filter((end) => end && end < currentTake().frames);
  const [nearest] = inner.sort((a, b) => Math.abs(a - frame) - Math.abs(b - frame));
  return nearest && moveBoundary(state.take, nearest, frame);
}

/** Set one end of a range at the playhead; the other is the last one set, or the segment's. */
export function markRange(end) {
  const frame = Math.floor(state.frame);
  const segment = segmentAtPlayhead();
  if (!segment) return;
  if (end === "start") {
    update({ mark: { take: state.take, frame } });
    selectRange(state.take, segment.stop, frame);
  } else {
    const isMarked = state.mark?.take === state.take && state.mark.frame <= frame;
    selectRange(state.take, isMarked ? state.mark.frame : segment.start, frame + 1);
  }
}

export async function nextDoubtful() {
  const answer = await send("next_doubtful", { after: lastDoubtful });
  if (!answer) return;
  lastDoubtful = answer.result;
  if (!lastDoubtful) return notify("No segment is left to check.");
  const take = takeIndex(lastDoubtful.recording);
  if (!state.rows.includes(take)) update({ filter: "" });
  selectSegment(take, lastDoubtful.start_frame - 1, true);
}

export const undo = () => send("undo");

export const redo = () => send("redo");

export function removeTakes(takes) {
  const accept = () => send("remove_takes", { takes });
  if (!state.project.undo) return accept();
  askToConfirm({
    title: `Remove ${takes.length === 1 ? takes[0] : `${takes.length} takes`}?`,
    text: "The motion leaves the project, and its corrections with it. This cannot be undone.",
    verb: "Remove",
    accept,
  });
}
