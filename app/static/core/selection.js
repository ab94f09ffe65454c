// The playhead and the selection, which the bars, the player and the cards share.

import { clamp } from "./format.js";
import { behaviorById, segmentAt, segmentsOf } from "./labels.js";
import { send } from "./server.js";
import { state, update, watch } from "./store.js";

const MAX_TICK_SECONDS = 0.25;
const ANNOUNCE_MS = 95;

let lastAnnounced = 0;
let externalClock = () => null;

/** `clock()` gives the frame that a playing video has reached, or null to go by the time. */
export function followClock(clock) {
  externalClock = clock;
}

export const currentTake = () => state.takes[state.take];

export const takeIndex = (name) => state.takes.findIndex((take) => take.name === name);

export function seek(frame, take = state.take) {
  const last = (state.takes[take]?.frames ?? 1) - 1;
  const { selection } = state;
  const kept = selection?.loop ?? selection;
  const keeps = take === state.take && kept && kept.start <= frame && frame < kept.stop;
  update({ take, frame: clamp(frame, 0, last), selection: keeps ? selection : null });
}

export function selectSegment(take, frame, playing = state.playing) {
  const segment = segmentAt(take, frame);
  const selection = segment ? { start: segment.start, stop: segment.stop, isRange: false } : null;
  update({ take, frame, selection, playing, behavior: segment?.behavior ?? null });
}

export function selectRange(take, from, to) {
  const [start, stop] = [Math.min(from, to), Math.max(from, to)];
  if (stop === start) return;
  const frame = to > from ? stop - 1 : start;
  update({
    take,
    frame,
    selection: { start, stop, isRange: true },
    behavior: null,
    playing: false,
  });
}

/** Select exactly these frames: as a segment if they are one, or else as a range. */
export function selectStretch(take, { start, stop }, playing = state.playing) {
  const segment = segmentAt(take, start);
  const isRange = segment?.start !== start || segment.stop !== stop;
  const stays = take === state.take && start <= state.frame && state.frame < stop;
  const [frame, behavior] = [stays ? state.frame : start, isRange ? null : segment.behavior];
  update({ take, frame, playing, behavior, selection: { start, stop, isRange } });
}

/** Make the tier with this index the one that edits, settings and Run apply to. */
export async function chooseTier(tier) {
  if (tier !== state.tier) await send("choose_tier", { tier: state.tiers[tier].name });
}

/** Highlight a behaviour everywhere and loop its longest segment, in `take` if it occurs there. */
export function selectBehavior(id, take = state.take) {
  const own = (index) =>
    segmentsOf(index)
      .filter((segment) => segment.behavior === id)
      .sort((a, b) => b.stop - b.start - (a.stop - a.start));
  const home = [take, ...state.takes.keys()].find((index) => own(index).length);
  if (home !== undefined) selectSegment(home, own(home)[0].start, true);
  update({ behavior: id });
}

export function stepFrames(frames) {
  update({ playing: false });
  seek(Math.floor(state.frame) + frames);
}

export function stepSegments(direction) {
  const segments = segmentsOf(state.take);
  const next = segments[segments.indexOf(segmentAt(state.take, state.frame)) + direction];
  if (next) selectSegment(state.take, next.start);
}

export function stepTakes(direction) {
  const take = state.rows[state.rows.indexOf(state.take) + direction];
  if (take === undefined) return;
  const { fps, frames } = state.takes[take];
  selectSegment(take, Math.min((state.frame / currentTake().fps) * fps, frames - 1));
}

export const clearSelection = () => update({ selection: null, behavior: null });

export const togglePlaying = () => update({ playing: !state.playing && state.takes.length > 0 });

export function startPlayhead() {
  let previous = performance.now();
  const tick = (now) => {
    const elapsed = clamp((now - previous) / 1000, 0, MAX_TICK_SECONDS);
    previous = now;
    if (state.playing && state.tab === "segment" && currentTake()) advance(elapsed, now);
    requestAnimationFrame(tick);
  };
  requestAnimationFrame(tick);
  followTakes();
  watch(["tier"], clearSelection);
  watch(["tracks"], followLabels);
}

/** Moving every playhead repaints most of the page, so only the replay follows each frame. */
function advance(seconds, now) {
  const { fps, frames } = currentTake();
  const looped = state.looping && (state.selection?.loop ?? state.selection);
  const { start, stop } = looped || { start: 0, stop: frames };
  const next = externalClock() ?? state.frame + seconds * state.speed * fps;
  const frame = next >= stop || next < start ? start : next;
  if (state.zoom || frame === start || now - lastAnnounced >= ANNOUNCE_MS) {
    lastAnnounced = now;
    seek(frame);
  } else {
    state.frame = frame;
    update({ pose: frame });
  }
}

/** Stay on the same take when others are added or removed. */
function followTakes() {
  let before = [];
  watch(["takes"], () => {
    const take = takeIndex(before[state.take]?.name);
    const stays = take >= 0 && state.frame < state.takes[take].frames;
    before = state.takes;
    update(stays ? { take } : { take: 0, frame: 0, selection: null, behavior: null, zoom: null });
  });
}

/** A selected segment stays selected while the sampler or an edit moves its ends. */
function followLabels() {
  if (state.selection?.isRange === false) selectSegment(state.take, state.frame);
  else if (!behaviorById(state.behavior)) update({ behavior: null });
}
