// A grid of takes against behaviours, in the behaviours' colours.

import { fitted, fittedName, freshContext, h } from "../core/dom.js";
import { clamp, FONT, mix, percent, readableOn } from "../core/format.js";
import { explainOnHover } from "../core/overlays.js";
import { selectBehavior } from "../core/selection.js";
import { state, watchFrames } from "../core/store.js";
import { colors } from "../core/theme.js";

const [HEAD, MAX_CELL_HEIGHT, MAX_CELL_WIDTH] = [22, 34, 64];
const [MIN_CELL_HEIGHT, MIN_CELL_WIDTH] = [12, 15]; // for a name to fit; more of them scroll
const [LETTER, NAMES_SHARE, GAP] = [7, 0.33, 2];

/** `read()` gives {takes, behaviors, value(take, behavior), strength(value), words(value)}. */
export function heatmap({ label, tab, topics, read }) {
  const canvas = h("canvas", { role: "img", "aria-label": label });
  const whole = h("div", canvas);
  const box = h("div.heatmap", whole);
  let [grid, layout, followed] = [null, null, null];
  const redraw = watchFrames(tab, [...topics, "takes", "behaviors", "behavior", "take"], () => {
    Object.assign(canvas.style, { width: `${box.clientWidth}px`, height: `${box.clientHeight}px` });
    const { context, width, height } = freshContext(canvas);
    grid = read();
    layout = grid?.takes.length && grid.behaviors.length ? arrange(grid, width, height) : null;
    const { left = 0, across = 0, down = 0 } = layout ?? {};
    whole.style.width = `${Math.floor(left + across * (grid?.behaviors.length ?? 0))}px`;
    whole.style.height = `${Math.floor(HEAD + down * (grid?.takes.length ?? 0))}px`;
    if (!layout) return;
    if (followed !== state.take) {
      const top = grid.takes.indexOf((followed = state.take)) * down;
      box.scrollTop = clamp(box.scrollTop, top + HEAD + down - height, top);
    }
    draw(context, grid, layout, { x: box.scrollLeft, y: box.scrollTop, height });
  });
  box.addEventListener("scroll", redraw);
  const cellAt = ({ offsetX, offsetY }) => {
    if (!layout) return {};
    const at = (list, offset, scrolled, size) =>
      offset < 0 ? undefined : list[Math.floor((offset + scrolled) / size)];
    return {
      behavior: at(grid.behaviors, offsetX - layout.left, box.scrollLeft, layout.across),
      take: at(grid.takes, offsetY - HEAD, box.scrollTop, layout.down),
    };
  };
  explainOnHover(canvas, (event) => {
    const { behavior, take } = cellAt(event);
    canvas.style.cursor = behavior ? "pointer" : "";
    if (!behavior || take === undefined) return (behavior ?? state.takes[take])?.name;
    return `${behavior.name} in ${state.takes[take].name}: ${grid.words(grid.value(take, behavior))}`;
  });
  canvas.addEventListener("click", (event) => {
    const { behavior, take } = cellAt(event);
    if (behavior) selectBehavior(behavior.id, take);
  });
  new ResizeObserver(redraw).observe(box);
  return box;
}

function arrange({ takes, behaviors }, width, height) {
  const letters = Math.max(...takes.map((take) => state.takes[take].name.length));
  const left = Math.round(Math.min(LETTER * letters + 8, NAMES_SHARE * width));
  return {
    left,
    down: clamp((height - HEAD) / takes.length, MIN_CELL_HEIGHT, MAX_CELL_HEIGHT),
    across: clamp((width - left) / behaviors.length, MIN_CELL_WIDTH, MAX_CELL_WIDTH),
  };
}

/** `view` is the part that has been scrolled to. The names stay at its edges. */
function draw(context, grid, { left, across, down }, view) {
  const write = (text, color, x, y) => {
    context.fillStyle = color;
    context.fillText(text, x, y);
  };
  const rows = grid.takes
    .map((take, row) => ({ take, y: HEAD + row * down - view.y }))
    .filter(({ y }) => y > HEAD - down && y < view.height);
  context.textBaseline = "middle";
  context.textAlign = "center";
  const headFont = (context.font = `600 ${across < 20 ? 9 : 11}px ${FONT}`);
  const heads = grid.behaviors.map(
    ({ name }) => fitted(context, name, across - 3) || [...name].slice(0, 2).join(""),
  );
  grid.behaviors.forEach((behavior, column) => {
    const x = left + column * across - view.x;
    const middle = x + (across - GAP) / 2;
    const isDimmed = state.behavior && state.behavior !== behavior.id;
    const full = mix(behavior.color, colors.surface, isDimmed ? 0.55 : 0);
    context.font = `11px ${FONT}`;
    for (const { take, y } of rows) {
      const value = grid.value(take, behavior);
      const color = value
        ? mix(full, colors.surface, 0.85 * (1 - grid.strength(value)))
        : colors.sunken;
      context.fillStyle = color;
      context.fillRect(x, y, across - GAP, down - GAP);
      if (value && across >= 30 && down >= 16) {
        write(percent(value), readableOn(color), middle, y + down / 2);
      }
    }
    context.clearRect(x, 0, across, HEAD);
    context.fillStyle = full;
    context.fillRect(x, HEAD - 6, across - GAP, 3);
    const name = heads[column];
    const isClear = behavior.isNamed && heads.indexOf(name) === heads.lastIndexOf(name);
    context.font = headFont;
    write(isClear ? name : behavior.id, isDimmed ? colors.inkSoft : colors.ink, middle, 8);
  });
  context.clearRect(0, 0, left, view.height);
  context.textAlign = "left";
  for (const { take, y } of rows) {
    context.font = `${take === state.take ? 700 : 400} 11px ${FONT}`;
    const name = fittedName(context, state.takes[take].name, left - 5);
    write(name, take === state.take ? colors.ink : colors.inkSoft, 0, y + down / 2);
  }
  context.clearRect(0, 0, left, HEAD);
}
