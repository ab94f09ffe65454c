// A take's points and zones, and how they are drawn on the replay, the video and the plan.

import { FONT } from "../core/format.js";
import { currentTake } from "../core/selection.js";
import { state } from "../core/store.js";
import { colors } from "../core/theme.js";

const INK = "#d9730d"; // shows on both themes, and on most floors
const [CIRCLE_SIDES, EDGE_PARTS, MIN_NAMED_PIXELS] = [48, 12, 180];

export const currentArena = () =>
  state.arenas.find(({ takes }) => takes.includes(currentTake()?.name)) ?? { places: [], scale: 0 };

export const isZone = ({ corners, radius }) => corners.length > 1 || radius > 0;

/** The corners of a polygon, or points round a circle. */
export function outline({ corners, radius }) {
  if (!radius) return corners;
  const [[x, y]] = corners;
  return Array.from({ length: CIRCLE_SIDES }, (_, at) => {
    const angle = (2 * Math.PI * at) / CIRCLE_SIDES;
    return [x + radius * Math.cos(angle), y + radius * Math.sin(angle)];
  });
}

/** The line round a place. `project` gives {x, y} on the screen for [x, y] on the floor. */
export function pathOf(place, project) {
  const [path, corners] = [new Path2D(), outline(place)];
  if (!isZone(place)) {
    const { x, y } = project(corners[0]);
    path.arc(x, y, 6, 0, 2 * Math.PI);
    return path;
  }
  // In perspective, an edge that passes the camera is not straight on the screen.
  corners.forEach(([x, y], at) => {
    const [toX, toY] = corners[(at + 1) % corners.length];
    for (let part = 0; part < 1; part += 1 / EDGE_PARTS) {
      const spot = project([x + part * (toX - x), y + part * (toY - y)]);
      path.lineTo(spot.x, spot.y);
    }
  });
  path.closePath();
  return path;
}

export function drawPlaces(context, places, project) {
  context.save();
  Object.assign(context, { fillStyle: INK, lineJoin: "round", textAlign: "center" });
  context.font = `600 12px ${FONT}`;
  for (const place of places) {
    const path = pathOf(place, project);
    Object.assign(context, { strokeStyle: INK, lineWidth: 1.5 });
    context.globalAlpha = isZone(place) ? 0.12 : 0.6;
    context.fill(path, "evenodd");
    context.globalAlpha = 1;
    context.stroke(path);
    const spots = outline(place).map(project);
    const middle = spots.reduce((sum, { x }) => sum + x, 0) / spots.length;
    const top = Math.min(...spots.map(({ y }) => y));
    if (context.canvas.clientHeight < MIN_NAMED_PIXELS) continue;
    const line = [place.name, middle, top - (isZone(place) ? 5 : 10)];
    Object.assign(context, { strokeStyle: colors.surface, lineWidth: 3 });
    context.strokeText(...line);
    context.fillText(...line);
  }
  context.restore();
}

/** The size of a video in the units of its take, or null if the take was not tracked in it. */
export function pictureSize(take, video) {
  if (!video?.videoWidth) return null;
  return { px: [video.videoWidth, video.videoHeight], normalized: [1, 1] }[take.units] ?? null;
}

/** Fit the box from `low` to `high` into a canvas. `stretch` widens it, and `down` is 1 or -1. */
export function fitted([low, high], { width, height }, { down = 1, stretch = 1 } = {}) {
  const zoom = Math.min(width / ((high[0] - low[0]) * stretch), height / (high[1] - low[1]));
  const [middleX, middleY] = [0, 1].map((axis) => (low[axis] + high[axis]) / 2);
  const [across, along] = [zoom * stretch, zoom * down];
  return {
    project: ([x, y]) => ({
      x: width / 2 + (x - middleX) * across,
      y: height / 2 + (y - middleY) * along,
    }),
    unproject: (x, y) => [middleX + (x - width / 2) / across, middleY + (y - height / 2) / along],
  };
}

/** As `fitted`, for the whole picture of a `video` that has this `size` in its take's units. */
export function videoView(video, size, box) {
  const stretch = (video.videoWidth / video.videoHeight) * (size[1] / size[0]);
  return fitted([[0, 0], size], box, { stretch });
}
