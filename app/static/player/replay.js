// One frame of any take: a skeleton, a cloud of points or a table's channels.

import { FONT, INK_SOFT } from "../core/format.js";
import { poseAt } from "../core/motion.js";
import { state } from "../core/store.js";
import { drawFigure } from "./figure.js";
import { drawSignals } from "./signals.js";

export function drawReplay(context, box, { take, frame, color, view, coarse = false }) {
  if (state.takes[take].isTable) return drawSignals(context, box, take, frame, color, coarse);
  const pose = poseAt(take, frame, coarse);
  if (!pose || drawFigure(context, box, pose, view, color)) return;
  context.font = `12px ${FONT}`;
  context.fillStyle = INK_SOFT;
  context.textAlign = "center";
  context.fillText("Nothing was captured here", box.x + box.width / 2, box.y + box.height / 2);
}
