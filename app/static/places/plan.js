// The whole floor from above, or the video's picture, with the take's path and its places.

import { freshContext } from "../core/dom.js";
import { poseAt } from "../core/motion.js";
import { currentTake } from "../core/selection.js";
import { state } from "../core/store.js";
import { colors } from "../core/theme.js";
import { drawPlaces, fitted, outline, pictureSize, videoView } from "./shapes.js";

const MARGIN = 0.12;

/** A box with room round the motion's `box` and the `places`. */
export function extent(box, places) {
  const corners = [...box, ...places.flatMap(outline)];
  const ends = (pick) => [0, 1].map((axis) => pick(...corners.map((corner) => corner[axis])));
  const [low, high] = [ends(Math.min), ends(Math.max)];
  const room = MARGIN * (Math.max(high[0] - low[0], high[1] - low[1]) || 1);
  return [low.map((value) => value - room), high.map((value) => value + room)];
}

/** Returns the view, as `fitted` does. `floor` is {values, box}, as the server gives them. */
export function drawPlan(canvas, floor, video, places) {
  const { context, ...box } = freshContext(canvas);
  const take = currentTake();
  const [axis, sign] = take.floorAxis;
  const size = pictureSize(take, video);
  const down = axis === 2 ? 1 : -sign;
  const view = size ? videoView(video, size, box) : fitted(floor.box, box, { down });
  if (size) {
    const [from, to] = [[0, 0], size].map(view.project);
    context.drawImage(video, from.x, from.y, to.x - from.x, to.y - from.y);
  }
  context.beginPath();
  for (let at = 0; at < floor.values.length; at += 2) {
    const { x, y } = view.project(floor.values.subarray(at, at + 2));
    if (Number.isNaN(floor.values[at - 2])) context.moveTo(x, y);
    else context.lineTo(x, y);
  }
  Object.assign(context, { strokeStyle: colors.accent, fillStyle: colors.accent, lineWidth: 1 });
  context.globalAlpha = 0.3;
  context.stroke();
  context.globalAlpha = 1;
  const points = poseAt(state.take, state.frame, false, true)?.values ?? [];
  for (let at = 0; at < points.length; at += 3) {
    const { x, y } = view.project([points[at], sign * points[at + axis]]);
    context.beginPath();
    context.arc(x, y, 3, 0, 2 * Math.PI);
    context.fill();
  }
  drawPlaces(context, places, view.project);
  return view;
}
