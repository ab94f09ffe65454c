// The labels, unpacked from what app/views/labels.py sends, take by take as they are needed.

import { percent, shade } from "./format.js";
import { state } from "./store.js";

const SEGMENT_FIELDS = 5;
const [CONFIRMED, EDITED, GAP, IGNORED] = [1, 2, 4, 8];
const DIGITS = [..."1234567890"];
const VARIANT_SHADES = [0, 0.38, -0.32, 0.62, -0.55, 0.2, -0.16];

export const KINDS = { gap: "Gap in the capture", ignored: "Not of interest" };

/** A function that gives `work` of these topics, worked out again only when one has changed. */
function derived(topics, work) {
  let [inputs, result] = [[], null];
  return () => {
    const now = topics.map((topic) => state[topic]);
    if (now.some((value, at) => value !== inputs[at])) [inputs, result] = [now, work(...now)];
    return result;
  };
}

const tracks = derived(["tracks"], (bytes) => {
  const numbers = new Int32Array(bytes);
  const found = [];
  for (let at = 0; at < numbers.length; at += SEGMENT_FIELDS) {
    if (numbers[at] === 0) found.push({ numbers, from: at });
    found.at(-1).to = at + SEGMENT_FIELDS;
  }
  return found;
});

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
      kind: flags & GAP ? "gap" : flags & IGNORED ? "ignored" : null,
    });
  }
  return segments;
}

export function segmentsOf(take) {
  const track = tracks()[take];
  return track ? (track.segments ??= unpack(track)) : [];
}

export function segmentAt(take, frame) {
  return segmentsOf(take).find(({ start, stop }) => start <= frame && frame < stop);
}

export function standing({ confirmed, edited, confidence }) {
  return confirmed ? "confirmed" : edited ? "edited" : `${percent(confidence)} confidence`;
}

/** A Map from behaviour to its share of one take. */
export function sharesOf(take) {
  const [segments, shares] = [segmentsOf(take), new Map()];
  for (const { start, stop, behavior } of segments) {
    shares.set(behavior, (shares.get(behavior) ?? 0) + (stop - start) / segments.at(-1).stop);
  }
  return shares;
}

const steps = derived(["steps", "takes"], (bytes, takes) => {
  let at = 4 * takes.length;
  return [...new Int32Array(bytes, 0, takes.length)].map((count) => {
    const pairs = new Int16Array(bytes, at, 2 * count);
    at += 4 * count;
    return {
      count,
      variant: (step) => pairs[2 * step],
      doubt: (step) => pairs[2 * step + 1] / 100,
    };
  });
});

/** The fit's own steps of one take, spread evenly over its frames. */
export const stepsOf = (take) => steps()[take];

const references = derived(["reference"], (reference) =>
  Map.groupBy(
    (reference?.rows ?? []).map(([take, start, stop, label]) => {
      return { take, start, stop, ...reference.labels[label] };
    }),
    (row) => row.take,
  ),
);

export const referenceOf = (take) => references().get(take) ?? [];

const byId = derived(["behaviors"], (all) => new Map(all.map((one) => [one.id, one])));

export const behaviorById = (id) => byId().get(id);

/** A Map from behaviour to the key that assigns it: its own number, where that is one digit. */
export const digits = derived(["behaviors"], (behaviors) => {
  const own = behaviors.filter(({ id }) => id <= DIGITS.length);
  const keys = new Map(own.map(({ id }) => [id, DIGITS[id - 1]]));
  const free = DIGITS.filter((_, at) => !keys.has(at + 1));
  for (const { id } of behaviors) if (!keys.has(id) && free.length) keys.set(id, free.shift());
  return keys;
});

/** A style variant's behaviour, and its letter and shade within that behaviour. */
export function variantLook(variant) {
  const behavior = behaviorById(state.grouping?.behaviors[variant]);
  const place = behavior?.variants.indexOf(variant) ?? -1;
  if (place < 0) return null;
  const letter = place < 26 ? String.fromCharCode(97 + place) : `v${place + 1}`;
  const color = shade(behavior.color, VARIANT_SHADES[place % VARIANT_SHADES.length]);
  return { behavior, letter, color };
}

export function variantAt(take, frame) {
  const own = stepsOf(take);
  return own?.count ? own.variant(Math.floor((frame / state.takes[take].frames) * own.count)) : -1;
}
