// One take in full, with corrections to what was detected.

import { field, fill, h, numberInput, select } from "../core/dom.js";
import { count } from "../core/format.js";
import { currentTake } from "../core/selection.js";
import { send } from "../core/server.js";
import { state, watchFrames } from "../core/store.js";

export function takeDetails() {
  const element = h("section.card.take-details", { "aria-label": "Chosen take" });
  const forAll = h("input", { type: "checkbox" });
  const redraw = watchFrames("data", ["takes", "take"], () => {
    const take = currentTake();
    element.hidden = !take;
    if (!take) return;
    const correct = async (corrections) => {
      const isAlike = (other) =>
        other.format === take.format && !(corrections.fps && other.fpsStated);
      const takes = forAll.checked ? state.takes.filter(isAlike) : [take];
      if (!(await send("override", { takes: takes.map(({ name }) => name), ...corrections })))
        redraw();
    };
    const size = `${count(take.frames, "frame")} · ${take.isTable ? count(take.columns, "column") : count(take.points, "point")}`;
    const scope = h("label.check.hint", forAll, `Correct every ${take.format} take`);
    fill(
      element,
      h("header", h("h2.clipped", take.name), h("p.hint", size)),
      h("div.columns", h("div.stacked", corrections(take, correct), scope), findings(take)),
    );
  });
  return element;
}

function corrections(take, correct) {
  const rate = numberInput((fps) => fps !== null && correct({ fps }), {
    value: take.fps,
    disabled: take.fpsStated,
  });
  const rateField = field(
    "Frame rate (Hz)",
    rate,
    take.fpsStated ? "The file states it" : "The file states none",
  );
  if (take.isTable) return rateField;
  const units = [...new Set([take.units, ...state.analysis.units])].map((unit) => [unit, unit]);
  const axes = state.analysis.axes.map((axis) => [axis, axis.toUpperCase()]);
  return [
    rateField,
    field(
      "Units",
      select("Units", units, (unit) => correct({ units: unit }), take.units),
    ),
    field(
      "Up axis",
      select("Up axis", axes, (axis) => correct({ up_axis: axis }), take.upAxis),
    ),
  ];
}

function findings(take) {
  const names = take.landmarks.split(" ").filter(Boolean);
  const tags = names.map((name) => h("li", name.replaceAll("_", " ")));
  const none = take.isTable
    ? "A table has no body."
    : "None was recognised, so it replays as a cloud of points.";
  return h(
    "div.stacked",
    h("h3", "Body landmarks"),
    tags.length ? h("ul.tags", tags) : h("p.hint", none),
    take.notes.length > 0 && [h("h3", "Notes"), take.notes.map((note) => h("p.note", note))],
  );
}
