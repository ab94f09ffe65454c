// The dialog in which points and zones are drawn, moved and named, and the scale is set.

import {
  button,
  drag,
  h,
  iconButton,
  keyedList,
  numberInput,
  oncePerFrame,
  setText,
  setValue,
} from "../core/dom.js";
import { askForText, extendMenu, overlays } from "../core/overlays.js";
import { notify } from "../core/notices.js";
import { currentTake, seek } from "../core/selection.js";
import { request, send } from "../core/server.js";
import { state, update, watch } from "../core/store.js";
import { drawPlan, extent } from "./plan.js";
import { currentArena, pathOf } from "./shapes.js";

const TOOLS = {
  Rectangle: "Drag from one corner to the opposite one.",
  Circle: "Drag from the middle to the edge.",
  Polygon: "Click each corner, and then the first again.",
  Point: "Click where it is.",
  Move: "Drag a place. With “All takes” off, it moves in this take alone.",
  Scale: "Drag along something whose length you know.",
};
const [CLICK_PIXELS, REACH_PIXELS] = [4, 10];
const UNSCALED = ["px", "normalized", "arbitrary"];

const canHavePlaces = () => Boolean(currentTake()) && !currentTake().isTable;
let editor = null; // built once, since what watches the state does so for good

extendMenu("Project", () => [
  canHavePlaces() && { label: "Points, zones and scale…", action: openPlaces },
]);

/** The replay's button. People's takes seldom need it, so theirs have only the menu's item. */
export function placesButton() {
  const element = iconButton("pencil", "Draw points and zones", openPlaces);
  watch(["takes", "take"], () => (element.hidden = !canHavePlaces() || currentTake().hasBody));
  return element;
}

function openPlaces() {
  update({ playing: false });
  (editor ??= placeEditor()).open();
}

function placeEditor() {
  const canvas = h("canvas", { role: "img", "aria-label": "Plan" });
  const forAll = h("input", { type: "checkbox", checked: true });
  const target = () => (forAll.checked ? null : currentTake().name);
  const video = () => overlays.parentNode.querySelector(".video video");
  let [tool, floor, view, draft] = ["Rectangle", null, null, null];

  const redraw = oncePerFrame(() => {
    if (!dialog.open || !floor) return;
    const places = currentArena().places.filter(({ name }) => name !== draft?.name);
    view = drawPlan(canvas, floor, video(), [...places, ...(draft ? [draft] : [])]);
    canvas.ariaBusy = "false";
  });
  const setDraft = (place) => {
    draft = place;
    redraw();
  };
  const keep = async (place) => {
    await send("add_place", { ...place, take: target() });
    setDraft(null);
  };
  // Once an event has been handled, its own offsets are no longer from the canvas.
  const onCanvas = ({ clientX, clientY }) => {
    const { left, top } = canvas.getBoundingClientRect();
    return [clientX - left, clientY - top];
  };
  const spot = (event) => view.unproject(...onCanvas(event));
  const pixelsBetween = (event, corner) => {
    const { x, y } = view.project(corner);
    return distance(onCanvas(event), [x, y]);
  };
  /** Show `shape(from, to)` during a drag, and then hand it to `done`. */
  const stretchOut = (down, shape, done = keep) =>
    drag(
      down,
      (move) => setDraft(shape(spot(down), spot(move))),
      (up) => (draft && pixelsBetween(up, spot(down)) > CLICK_PIXELS ? done(draft) : setDraft(null)),
    );
  const fresh = (noun, corners, radius = 0) => ({ name: unusedName(noun), corners, radius });
  const gestures = {
    Rectangle: (down) =>
      stretchOut(down, ([x, y], [u, v]) => fresh("zone", [[x, y], [u, y], [u, v], [x, v]])),
    Circle: (down) => stretchOut(down, (from, to) => fresh("zone", [from], distance(from, to))),
    Polygon: (down) => {
      const corners = draft?.corners ?? [];
      const closes = [corners[0], corners.at(-1)].some(
        (corner) => corners.length > 2 && pixelsBetween(down, corner) < REACH_PIXELS,
      );
      if (closes) keep(draft);
      else setDraft(fresh("zone", [...corners, spot(down)]));
    },
    Point: (down) => keep(fresh("point", [spot(down)])),
    Move: (down) => {
      const hit = currentArena().places.findLast((place) =>
        plainContext.isPointInPath(pathOf(place, view.project), ...onCanvas(down)),
      );
      const moved = ([x, y], [u, v]) => hit.corners.map(([a, b]) => [a + u - x, b + v - y]);
      if (hit) stretchOut(down, (from, to) => ({ ...hit, corners: moved(from, to) }));
    },
    Scale: (down) =>
      stretchOut(
        down,
        (from, to) => ({ name: "", corners: [from, to], radius: 0 }),
        ({ corners }) => {
          setDraft(null);
          askForLength(distance(...corners), target());
        },
      ),
  };
  canvas.addEventListener("pointerdown", (down) => view && !down.button && gestures[tool](down));

  const hint = h("p.hint");
  const choose = (name) => {
    tool = name;
    setDraft(null);
    setText(hint, TOOLS[name]);
    for (const each of tools) each.setAttribute("aria-pressed", each.textContent === name);
  };
  const tools = Object.keys(TOOLS).map((name) => button(name, () => choose(name), { look: "quiet" }));
  const scale = numberInput((centimeters) => send("set_scale", { centimeters, take: target() }));
  const scaleField = h("label.stacked", "Centimetres in a pixel", scale);
  const [list, title] = [h("div.place-list"), h("h2.clipped")];
  const showPlaces = keyedList(list, placeRow);
  const oninput = () => seek(scrubber.valueAsNumber);
  const scrubber = h("input", { type: "range", min: 0, "aria-label": "Frame on the plan", oninput });
  const dialog = h(
    "dialog.places",
    { "aria-label": "Points and zones" },
    h("header", title, iconButton("close", "Close", () => dialog.close())),
    h(
      "div.place-tools",
      tools,
      h("span.spacer"),
      h("label", { title: "What you draw is for every take, also later ones" }, forAll, " All takes"),
      iconButton("undo", "Undo the last change", () => send("undo")),
    ),
    h("div.place-body", h("div.plan", canvas, scrubber), h("aside", list, scaleField)),
    hint,
  );
  overlays.append(dialog);
  new ResizeObserver(redraw).observe(canvas);
  video()?.addEventListener("seeked", redraw);

  const show = () => {
    if (!dialog.open) return;
    if (!canHavePlaces()) return dialog.close();
    const [take, arena] = [currentTake(), currentArena()];
    setText(title, `Points and zones: ${take.name}`);
    showPlaces(arena.places.map(({ name }) => ({ id: name })));
    setValue(scale, arena.scale ? Number(arena.scale.toPrecision(5)) : null);
    scaleField.hidden = tools.at(-1).hidden = !UNSCALED.includes(take.units);
    Object.assign(scrubber, { max: take.frames - 1, value: state.frame });
    redraw();
  };
  watch(["takes", "take", "arenas", "frame", "motionArrivals", "theme"], show);

  const open = async () => {
    floor = view = null;
    canvas.ariaBusy = "true";
    dialog.showModal();
    choose("Rectangle");
    show();
    const { values, box } = await request("floor_paths", { take: currentTake().name });
    floor = { values: new Float32Array(values), box: extent(box, currentArena().places) };
    redraw();
  };
  return { open };
}

const plainContext = h("canvas").getContext("2d");

const distance = ([x, y], [u, v]) => Math.hypot(u - x, v - y);

function unusedName(noun) {
  const used = new Set(state.arenas.flatMap(({ places }) => places.map(({ name }) => name)));
  let number = 1;
  while (used.has(`${noun} ${number}`)) number++;
  return `${noun} ${number}`;
}

function placeRow({ id: name }) {
  const onchange = async () => {
    await send("rename_place", { name, new_name: input.value });
    input.value = name; // if the row is still there, the name was refused
  };
  const input = h("input", { type: "text", value: name, "aria-label": "Name of the place", onchange });
  const remove = iconButton("trash", `Remove ${name}`, () => send("remove_place", { name }));
  return { element: h("div", input, remove), show: () => {} };
}

function askForLength(pixels, take) {
  askForText({
    title: "Set the scale",
    label: "The line's length in centimetres",
    verb: "Set",
    accept: (text) => {
      const length = Number(text.replace(",", "."));
      if (length > 0) return send("set_scale", { centimeters: length / pixels, take });
      notify(`“${text}” is no length. Draw the line again, and give a number such as 40.`, "error");
    },
  });
}
