// One frame of any take: a body, any other points, or a table's columns.

import { FONT } from "../core/format.js";
import { poseAt } from "../core/motion.js";
import { state } from "../core/store.js";
import { colors } from "../core/theme.js";
import { drawColumns } from "./columns.js";
import { drawFigure } from "./figure.js";

/**
 * Draw `frame` of `take` in `box`, and return the points' places on the screen, if it has any.
 * `color` goes on the part of the body that the current tier is about, unless `partColors` gives
 * {arms, legs, trunk, rest}. `coarse` and `raw` are as for `poseAt`; `places` are drawn too.
 */
export function drawReplay(context, box, shot) {
  const { take, frame, color, view, coarse = false, raw = false } = shot;
  if (state.takes[take].isTable) return drawColumns(context, box, take, frame, color, coarse);
  const pose = poseAt(take, frame, coarse, raw);
  if (!pose) return;
  const scene = { ...pose, places: shot.places, floorAxis: state.takes[take].floorAxis };
  const spots = drawFigure(context, box, scene, view, color, shot.partColors ?? ownParts(color));
  if (spots) return spots;
  context.font = `12px ${FONT}`;
  context.fillStyle = colors.inkSoft;
  context.textAlign = "center";
  context.fillText("Nothing was captured here", box.x + box.width / 2, box.y + box.height / 2);
}

function ownParts(color) {
  const parts = state.tiers[state.tier]?.parts;
  if (!parts) return { rest: color };
  return { rest: colors.neutral, ...Object.fromEntries(parts.map((part) => [part, color])) };
}
