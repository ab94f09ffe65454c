// The labels, unpacked from what app/views/labels.py sends, take by take as they are needed.

import { percent, shade } from "./format.js";
import { state } from "./store.js";

const SEGMENT_FIELDS = 5;
const [CONFIRMED, EDITED, GAP, IGNORED, PROPAGATED, CHECKED, TOUCHED] = [1, 2, 4, 8, 16, 32, 64];
const VARIANT_SHADES = [0, 0.38, -0.32, 0.62, -0.55, 0.2, -0.16];

/** Stands for "not of interest" where a behaviour's id is expected. */
export const NOT_OF_INTEREST = -1;

export const KINDS = { gap: "Gap in the capture", ignored: "Not of interest" };

/** A function that gives `work` of these topics, worked out again only when one has changed. */
export function derived(topics, work) {
  let [inputs, result] = [[], null];
  return () => {
    const now = topics.map((topic) => state[topic]);
    if (now.some((value, at) => value !== inputs[at])) [inputs, result] = [now, work(...now)];
    return result;
  };
}

function splitIntoTakes(bytes) {
  const numbers = new Int32Array(bytes);
  const found = [];
  for (let at = 0; at < numbers.length; at += SEGMENT_FIELDS) {
    if (numbers[at] === 0) found.push({ numbers, from: at });
    found.at(-1).to = at + SEGMENT_FIELDS;
  }
  return found;
}

const tracks = derived(["tracks"], splitIntoTakes);
const otherTracks = derived(["otherTracks"], splitIntoTakes);

/** The place of a tier among those that are not the current one. */
const otherIndex = (tier) => (tier > state.tier ? tier - 1 : tier);

function unpack({ numbers, from, to }) {
  const segments = [];
  for (let at = from; at < to; at += SEGMENT_FIELDS) {
    const flags = numbers[at + 4];
    segments.push({
      start: numbers[at],
      stop: numbers[at + 1],
      behavior: numbers[at + 2] || null,
      confidence: numbers[at + 3] / 1000,
      confirmed: Boolean(flags & CONFIRMED),
      edited: Boolean(flags & EDITED),
      propagated: Boolean(flags & PROPAGATED),
      checked: Boolean(flags & CHECKED), // the person set all of it
      touched: Boolean(flags & TOUCHED), // or any of it
      kind: flags & GAP ? "gap" : flags & IGNORED ? "ignored" : null,
    });
  }
  return segments;
}

export function segmentsOf(take, tier = state.tier) {
  const track =
    tier === state.tier
      ? tracks()[take]
      : otherTracks()[otherIndex(tier) * state.takes.length + take];
  return track ? (track.segments ??= unpack(track)) : [];
}

export function segmentAt(take, frame, tier = state.tier) {
  return segmentsOf(take, tier).find(({ start, stop }) => start <= frame && frame < stop);
}

/** How far a segment's label can be trusted, in words. */
export function standing({ behavior, checked, touched, confirmed, propagated, confidence }) {
  if (checked) return confirmed ? "confirmed" : "set by you";
  if (touched) return "partly yours";
  if (propagated && !confidence && !behaviorById(behavior)?.isNamed) return "unlike every example";
  return `${percent(confidence)} ${propagated ? "likely right" : "agreement between chains"}`;
}

/** The label that most of a stretch has, as {id, share}. The id may be NOT_OF_INTEREST or null. */
export function mainLabel(take, { start, stop }) {
  const frames = new Map([[null, 0]]);
  for (const segment of segmentsOf(take)) {
    const id = segment.kind === "ignored" ? NOT_OF_INTEREST : segment.behavior;
    const shared = Math.min(segment.stop, stop) - Math.max(segment.start, start);
    if (shared > 0) frames.set(id, (frames.get(id) ?? 0) + shared);
  }
  const [id, most] = [...frames].reduce((a, b) => (b[1] > a[1] ? b : a));
  return { id, share: most / (stop - start) };
}

/** A Map from behaviour to its share of one take. */
export function sharesOf(take) {
  const [segments, shares] = [segmentsOf(take), new Map()];
  for (const { start, stop, behavior } of segments) {
    shares.set(behavior, (shares.get(behavior) ?? 0) + (stop - start) / segments.at(-1).stop);
  }
  return shares;
}

/** Runs of {start, stop, value}: a take's "doubt" or "variants". Only takes on screen have any. */
export function runsOf(take, kind) {
  const [starts, values] = state.details[take]?.[kind] ?? [[], []];
  const { frames } = state.takes[take];
  return starts.map((start, at) => ({ start, stop: starts[at + 1] ?? frames, value: values[at] }));
}

const references = derived(["referenceRows"], (bytes) => {
  const numbers = new Int32Array(bytes);
  const rows = Array.from({ length: numbers.length / 4 }, (_, at) => {
    const [take, start, stop, label] = numbers.subarray(4 * at, 4 * at + 4);
    return { take, start, stop, label };
  });
  return Map.groupBy(rows, (row) => row.take);
});

export const REFERENCE_KEYS = ["reference", "showReference", "takes", "grouping"];

/** The reference labels, if they are on show. A demo keeps its answers until it has been run. */
export const shownReference = derived(REFERENCE_KEYS, (reference, isWanted, takes, grouping) =>
  (isWanted ?? (grouping || !takes.every((take) => take.generated))) ? reference : null,
);

export function referenceOf(take) {
  const rows = (shownReference() && references().get(take)) ?? [];
  return rows.map((row) => ({ ...row, ...state.reference.labels[row.label] }));
}

const indexed = (behaviors) => new Map(behaviors.map((one) => [one.id, one]));
const byId = derived(["behaviors"], indexed);
const othersById = derived(["otherTiers"], (tiers) => tiers.map(indexed));

export const behaviorById = (id, tier = state.tier) =>
  (tier === state.tier ? byId() : othersById()[otherIndex(tier)])?.get(id);

/** As `behaviorById`, with NOT_OF_INTEREST dressed as a behaviour. */
export const labelById = (id) =>
  id === NOT_OF_INTEREST ? { id, name: KINDS.ignored, key: "X" } : behaviorById(id);

const byTake = (rows) => Map.groupBy(rows, (row) => row.take);
const marks = derived(["marks"], ({ events, comments }) => [byTake(events), byTake(comments)]);

/** The point events and the comments of one take. */
export function marksOf(take) {
  const [events, comments] = marks().map((rows) => rows.get(state.takes[take].name) ?? []);
  return { events, comments };
}

const propagation = derived(["propagated", "tiers", "tier"], (last, tiers, tier) => {
  const { changed = [], contradictions = [] } = last?.tier === tiers[tier].name ? last : {};
  return [byTake(changed), byTake(contradictions)];
});

/** The stretches of one take that the last propagation changed, and those that it doubts. */
export function propagationOf(take) {
  const [changed, contradictions] = propagation().map((by) => by.get(state.takes[take].name) ?? []);
  return { changed, contradictions };
}

/** A style variant's behaviour, and its letter and shade within that behaviour. */
export function variantLook(variant) {
  const behavior = behaviorById(state.grouping?.behaviors[variant]);
  const place = behavior?.variants.indexOf(variant) ?? -1;
  if (place < 0) return null;
  const letter = place < 26 ? String.fromCharCode(97 + place) : `v${place + 1}`;
  const color = shade(behavior.color, VARIANT_SHADES[place % VARIANT_SHADES.length]);
  return { behavior, letter, color };
}

export const variantAt = (take, frame) =>
  runsOf(take, "variants").findLast(({ start }) => start <= frame)?.value ?? -1;
