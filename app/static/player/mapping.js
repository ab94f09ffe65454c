// The form for mapping markers to landmarks, and the markers' names in the replay beside it.

import { button, h, iconButton } from "../core/dom.js";
import { FONT } from "../core/format.js";
import { embedded } from "../core/panels.js";
import { currentTake } from "../core/selection.js";
import { state, update, watch } from "../core/store.js";
import { colors } from "../core/theme.js";

const LINE_PIXELS = 12;

export function mappingForm() {
  const close = iconButton("close", "Close the form", () => update({ isMapping: false }));
  const form = h(
    "section.mapping",
    { "aria-label": "Map markers" },
    h("header.field", h("h2", "Map markers to landmarks"), close),
    embedded("landmarks", ["take", "pickedPoint"]),
  );
  watch(["takes", "take"], () => currentTake()?.isTable === false || update({ isMapping: false }));
  watch(["isMapping"], () => {
    form.hidden = !state.isMapping;
    form.closest(".pane")?.enlarge(state.isMapping);
    if (state.isMapping) update({ playing: false });
  });
  return form;
}

/** An offer to map the markers of a take in which no body was recognised. */
export function mappingOffer() {
  const open = button("Map markers…", () => update({ isMapping: true }), {
    look: "link",
    title: "No body was recognised. Animals and objects need no mapping.",
  });
  watch(["takes", "take", "isMapping"], () => {
    const take = currentTake();
    open.hidden = !take || take.isTable || take.hasBody || take.isAnimal || state.isMapping;
  });
  return open;
}

/** Write each marker's name, or its landmark, beside its spot wherever there is room. */
export function drawMarkerNames(context, markers) {
  const landmarks = new Map(state.mappedPoints);
  const isMapped = ({ name }) => Number(landmarks.has(name));
  const written = [];
  context.textAlign = "left";
  context.textBaseline = "middle";
  for (const marker of markers.toSorted((a, b) => isMapped(b) - isMapped(a))) {
    const text = landmarks.get(marker.name) ?? marker.name;
    context.font = `${isMapped(marker) ? 700 : 400} 11px ${FONT}`;
    context.fillStyle = isMapped(marker) ? colors.accent : colors.inkSoft;
    if (isMapped(marker)) {
      context.beginPath();
      context.arc(marker.x, marker.y, 6, 0, 2 * Math.PI);
      context.fill();
    }
    const { width } = context.measureText(text);
    const isFree = (x) =>
      written.every(
        (old) => Math.abs(old.y - marker.y) > LINE_PIXELS || x > old.end || x + width < old.x,
      );
    const sides = [marker.x + 9, marker.x - 9 - width];
    const isLeft = 2 * marker.x < context.canvas.clientWidth;
    const x = (isLeft ? sides.reverse() : sides).find(isFree);
    if (x === undefined) continue;
    written.push({ x, end: x + width, y: marker.y });
    context.fillText(text, x, marker.y);
  }
}
