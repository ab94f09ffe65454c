// The place of the table of segments, events and comments; app/panels/tables.py makes it.

import { h } from "../core/dom.js";
import { embedded } from "../core/panels.js";
import { seek, selectStretch, takeIndex } from "../core/selection.js";
import { onEvent } from "../core/server.js";
import { state, update } from "../core/store.js";
import { inTurn } from "../core/turns.js";
import { reveal } from "../core/zoom.js";

export function labelTable() {
  const plot = h("div.plot", embedded("tables", ["take", "isTyping"]));
  guardTyping(plot);
  return h("section.card.label-table", { "aria-label": "Table" }, plot);
}

/** Text that is meant for a cell never acts as shortcuts, even once the cell has closed. */
function guardTyping(plot) {
  let isMeantForCell = false;
  const isEditor = (element) => element?.matches(".tabulator-cell input");
  const follow = () => {
    // Tab closes one cell and opens the next, and no event leaves Panel's shadow root for that.
    const editor = focusedElement();
    update({ isTyping: Boolean(isEditor(editor)) });
    if (state.isTyping) editor.addEventListener("blur", soon, { once: true });
  };
  const soon = () => setTimeout(follow);
  for (const type of ["dblclick", "focusin", "keydown"]) plot.addEventListener(type, soon, true);
  const onkeydown = (event) => {
    const [target] = event.composedPath();
    if (["Enter", "Escape"].includes(event.key)) isMeantForCell = false;
    else if (isEditor(target) && plot.matches(":focus-within")) {
      isMeantForCell = true;
      if (event.key === "Tab") editNextCell(event, target);
    } else if (isMeantForCell && !event.ctrlKey && !event.metaKey) event.stopImmediatePropagation();
  };
  addEventListener("keydown", onkeydown, true);
  addEventListener("pointerdown", () => (isMeantForCell = false), true);
}

/** Only onwards in the row: the rows stand still meanwhile, and a new time outdates the others. */
function editNextCell(event, editor) {
  const cell = editor.closest(".tabulator-cell");
  const editable = [...cell.parentElement.querySelectorAll(".tabulator-editable")];
  event.preventDefault();
  event.stopImmediatePropagation();
  editor.blur();
  if (!event.shiftKey) editable[editable.indexOf(cell) + 1]?.dispatchEvent(new MouseEvent("dblclick"));
}

function focusedElement(root = document) {
  const element = root.activeElement;
  return (element?.shadowRoot && focusedElement(element.shadowRoot)) || element;
}

/** Loop the stretch that a row or a typed range names; with no `stop`, halt at that frame. */
export function followTable() {
  const show = ({ take: name, start, stop }) => {
    const take = takeIndex(name);
    if (take < 0) return;
    reveal(take, { start, stop: stop ?? start + 1 });
    if (stop) return selectStretch(take, { start, stop }, true);
    update({ playing: false, selection: null });
    seek(start, take);
  };
  onEvent("show_stretch", (stretch) => inTurn(() => show(stretch)));
  onEvent("release_keys", () => focusedElement()?.blur());
}
