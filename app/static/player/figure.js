// Draws one pose: in perspective over a floor and its shadow, or flat on a grid if it is 2-D.

import { colors } from "../core/theme.js";
import { drawPlaces } from "../places/shapes.js";
import { drawBody } from "./body.js";
import { drawPoints } from "./points.js";

const EYE_DISTANCE = 3.2; // in figure heights
const FLOOR_RADIUS = 0.55;
const TILES_PER_HEIGHT = 7;

export const defaultView = () => ({ yaw: 0.5, pitch: 0.22, zoom: 1 });

/**
 * `pose.figure` comes from `body_figure` in app/views/motion.py, and `partColors` is as for
 * `drawBody`. The camera follows the middle of the points, so that the floor slides under a walker.
 * Returns the points' places on the screen, or null if none was captured.
 */
export function drawFigure(context, box, pose, view, color, partColors = { rest: color }) {
  const { figure } = pose;
  const points = groupByThree(pose.values);
  const seen = points.filter(Boolean);
  if (!seen.length) return null;
  const moving = points.filter((point, at) => point && !figure.fixed?.includes(at));
  const followed = moving.length ? moving : seen;
  const middle = (axis) => followed.reduce((sum, point) => sum + point[axis], 0) / followed.length;
  const center = figure.center ?? [0, 1, 2].map(middle);
  const isBody = Object.keys(figure.joints).length > 0;
  const lens = (figure.flat ? flatLens : makeLens)(box, figure, view, center, isBody);
  context.save();
  context.beginPath();
  context.rect(box.x, box.y, box.width, box.height);
  context.clip();
  context.lineCap = context.lineJoin = "round";
  if (figure.flat) drawGrid(context, box, lens);
  else drawFloor(context, lens, figure);
  if (pose.places?.length) {
    const [axis, sign] = pose.floorAxis;
    const inScene = ([x, y]) => (axis === 2 ? [x, figure.floor, y] : [x, sign * y, center[2]]);
    drawPlaces(context, pose.places, (corner) => lens.project(inScene(corner)));
  }
  if (!figure.flat) drawShadow(context, lens, figure, points);
  const spots = points.map((point) => point && lens.project(point));
  if (isBody) drawBody(context, figure, spots, partColors);
  else drawPoints(context, figure, spots, color);
  context.restore();
  return spots;
}

function groupByThree(values) {
  const points = [];
  for (let at = 0; at < values.length; at += 3) {
    points.push(Number.isNaN(values[at]) ? null : [values[at], values[at + 1], values[at + 2]]);
  }
  return points;
}

function flatLens(box, figure, view, [centerX, centerY]) {
  const scale = 0.68 * Math.min(box.width, box.height) * view.zoom; // pixels for one height
  const project = ([x, y]) => ({
    x: box.x + box.width / 2 + ((x - centerX) / figure.height) * scale,
    y: box.y + box.height / 2 - ((y - centerY) / figure.height) * scale,
    near: 0,
    scale,
  });
  return { project, size: scale };
}

/** A body is seen from a fixed height, so that a jump shows; anything else is kept in the middle. */
function makeLens(box, figure, view, [centerX, centerY, centerZ], isBody) {
  const eyeLevel = isBody ? figure.floor + 0.56 * figure.height : centerY;
  const yaw = view.yaw - figure.heading;
  const [cosYaw, sinYaw] = [Math.cos(yaw), Math.sin(yaw)];
  const [cosPitch, sinPitch] = [Math.cos(view.pitch), Math.sin(view.pitch)];
  const size = Math.min(box.height * 0.63, box.width * 0.94) * view.zoom; // pixels for one height
  const project = ([x, y, z]) => {
    const [east, south] = [(x - centerX) / figure.height, (z - centerZ) / figure.height];
    const up = (y - eyeLevel) / figure.height;
    const forward = south * cosYaw - east * sinYaw;
    const near = up * sinPitch + forward * cosPitch;
    const scale = (size * EYE_DISTANCE) / Math.max(EYE_DISTANCE - near, 0.2);
    return {
      x: box.x + box.width / 2 + (east * cosYaw + south * sinYaw) * scale,
      y: box.y + box.height * 0.49 - (up * cosPitch - forward * sinPitch) * scale,
      near,
      scale,
    };
  };
  const reach = Math.min(FLOOR_RADIUS, (0.45 * box.width * view.zoom) / size);
  return { project, size, reach, centerX, centerZ };
}

function line(context, from, to) {
  context.moveTo(from.x, from.y);
  context.lineTo(to.x, to.y);
}

function drawGrid(context, box, { project, size }) {
  const [origin, tile] = [project([0, 0]), Math.max(size / 4, 8)];
  const first = (edge, zero) => edge + ((((zero - edge) % tile) + tile) % tile);
  const [right, bottom] = [box.x + box.width - 6, box.y + box.height - 4];
  context.beginPath();
  for (let x = first(box.x + 6, origin.x); x < right; x += tile) {
    line(context, { x, y: box.y + 4 }, { x, y: bottom });
  }
  for (let y = first(box.y + 4, origin.y); y < bottom; y += tile) {
    line(context, { x: box.x + 6, y }, { x: right, y });
  }
  context.strokeStyle = colors.sunken;
  context.lineWidth = 1;
  context.stroke();
}

function drawFloor(context, { project, reach, centerX, centerZ }, { floor, height }) {
  const [radius, tile] = [reach * height, height / TILES_PER_HEIGHT];
  const at = (east, south) => project([centerX + east, floor, centerZ + south]);
  context.beginPath();
  for (let step = 0; step < 40; step++) {
    const angle = (step / 20) * Math.PI;
    const { x, y } = at(radius * Math.cos(angle), radius * Math.sin(angle));
    context.lineTo(x, y);
  }
  context.fillStyle = colors.sunken;
  context.fill();
  const chords = (center, draw) => {
    const first = Math.ceil((center - radius) / tile) * tile - center;
    for (let offset = first; offset < radius; offset += tile) {
      draw(offset, Math.sqrt(Math.max(radius ** 2 - offset ** 2, 0)));
    }
  };
  context.beginPath();
  chords(centerX, (offset, half) => line(context, at(offset, -half), at(offset, half)));
  chords(centerZ, (offset, half) => line(context, at(-half, offset), at(half, offset)));
  context.strokeStyle = colors.line;
  context.lineWidth = 1;
  context.stroke();
}

function drawShadow(context, { project, size }, { floor, bones }, points) {
  const flat = points.map((point) => point && project([point[0], floor, point[2]]));
  context.beginPath();
  for (const [a, b] of bones) if (flat[a] && flat[b]) line(context, flat[a], flat[b]);
  if (!bones.length)
    flat.forEach((spot) => spot && line(context, spot, { ...spot, x: spot.x + 1 }));
  context.strokeStyle = "rgb(0 0 0 / 12%)";
  context.lineWidth = size * 0.04;
  context.stroke();
}
