// The scrolling list of takes. Only the rows on screen exist, however many takes there are.

import { freshContext, h, iconButton, keyedList, setText } from "../../core/dom.js";
import { removeTakes } from "../../core/editing.js";
import { clamp } from "../../core/format.js";
import { chooseTier, seek } from "../../core/selection.js";
import { request } from "../../core/server.js";
import { state, watch, watchFrames } from "../../core/store.js";
import { queued } from "../../core/turns.js";
import { playheadTime, shownTime, zoomOrPan } from "../../core/zoom.js";
import { addGestures } from "./gestures.js";
import { minRowHeight, paintRow } from "./paint.js";

const MAX_ROW_HEIGHT = 72;
const NAME_ENDING = 6; // letters that stay when a long name is cut
const SPARE_TAKES = 12; // on each side of the screen, whose details are fetched ahead
const DRAWN_FROM = [
  ...["takes", "rows", "tracks", "details", "behaviors", "grouping", "reference", "referenceRows"],
  ...["tiers", "tier", "otherTiers", "otherTracks", "marks", "repetitions", "dragged", "heldEvent", "propagated"],
  ...["take", "selection", "behavior", "boundary", "hovered", "zoom", "showVariants", "showReference"],
];

export function rows() {
  const list = h("div", { role: "list", "aria-label": "Segmentation bars" });
  const playhead = h("i.playhead");
  const track = h("div.playhead-track", playhead);
  const sheet = h("div.sheet", list, track);
  const scroller = h("div.scroller", sheet);
  const [show, fetchDetails] = [keyedList(list, row), detailFetcher()];
  const takeHeight = () => {
    const fitting = Math.floor(scroller.clientHeight / state.rows.length / state.tiers.length);
    return clamp(fitting, minRowHeight(), MAX_ROW_HEIGHT) * state.tiers.length;
  };
  const redraw = watchFrames("segment", DRAWN_FROM, () => {
    const [pitch, tiers] = [takeHeight(), state.tiers.length];
    sheet.style.height = `${pitch * state.rows.length}px`;
    const first = Math.floor(scroller.scrollTop / pitch);
    const end = first + Math.ceil(scroller.clientHeight / pitch) + 1;
    const places = (take, at) =>
      state.tiers.map((_, tier) => {
        const [top, height] = [(first + at + tier / tiers) * pitch, pitch / tiers];
        return { id: `${state.takes[take].key}/${tier}`, take, tier, top, height };
      });
    show(state.rows.slice(first, end).flatMap(places));
    fetchDetails(first, end);
    const current = state.rows.indexOf(state.take);
    track.hidden = current < 0;
    Object.assign(track.style, { top: `${current * pitch}px`, height: `${pitch}px` });
  });
  watchFrames("segment", ["take", "takes", "frame", "zoom"], () => {
    const { start, span } = shownTime();
    playhead.style.translate = `${(100 * (playheadTime() - start)) / span}cqw`;
  });
  watchFrames("segment", ["take", "question"], () => {
    const top = state.rows.indexOf(state.take) * takeHeight();
    scroller.scrollTop = clamp(scroller.scrollTop, top + takeHeight() - scroller.clientHeight, top);
  });
  watch(["filter", "order"], () => scroller.scrollTo(0, 0));
  scroller.addEventListener("scroll", redraw);
  scroller.addEventListener("wheel", (event) => {
    const scrolls = scroller.scrollHeight > scroller.clientHeight && !event.deltaX;
    const isModified = event.ctrlKey || event.metaKey || event.shiftKey;
    if (event.target.matches("canvas") && (isModified || !scrolls)) zoomOrPan(event, event.target);
  });
  new ResizeObserver(redraw).observe(scroller);
  return scroller;
}

/** A function of the rows on screen, which asks for their doubt and variants if they are new. */
function detailFetcher() {
  let asked = [];
  return (first, end) => {
    if (state.rows.slice(first, end).every((t) => t in state.details || asked.includes(t))) return;
    asked = state.rows.slice(Math.max(first - SPARE_TAKES, 0), end + SPARE_TAKES);
    request("show_takes", { takes: asked }).catch(() => null); // the banner tells of a lost server
  };
}

function takeName(place) {
  const { name } = state.takes[place.take];
  const letters = [...name];
  const choose = h(
    "button.take-name",
    { type: "button", title: name, "aria-label": name, onclick: () => seek(0, place.take) },
    h("span.clipped", letters.slice(0, -NAME_ENDING).join("")),
    h("span", letters.slice(-NAME_ENDING).join("")),
  );
  return [choose, iconButton("close", `Remove ${name}`, () => removeTakes([name]))];
}

function row(first) {
  const place = { ...first };
  const onclick = queued(() => chooseTier(place.tier));
  const tierName = h("button.tier-name.clipped", { type: "button", onclick });
  const gutter = h("div.gutter", place.tier === 0 ? takeName(place) : h("span.spacer"), tierName);
  const canvas = h("canvas", { role: "img" });
  const element = h("div.take-row", { role: "listitem" }, gutter, canvas);
  addGestures(canvas, place);
  return {
    element,
    show(latest) {
      const { take, tier, top, height } = Object.assign(place, latest);
      const [{ name }, hasTiers] = [state.tiers[tier], state.tiers.length > 1];
      Object.assign(element.style, { top: `${top}px`, height: `${height}px` });
      element.classList.toggle("current", take === state.take);
      element.classList.toggle("first-tier", hasTiers && tier === 0);
      setText(tierName, hasTiers ? name : "");
      Object.assign(tierName, { hidden: !hasTiers, title: name, ariaPressed: tier === state.tier });
      canvas.ariaLabel = `Segments of ${state.takes[take].name}${hasTiers ? `, ${name}` : ""}`;
      // A new row is not in the page yet, so it has no size until this has returned.
      queueMicrotask(() => paintRow(freshContext(canvas), place));
    },
  };
}
