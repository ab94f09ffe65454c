// Draws one pose in perspective: a floor, a shadow and the body.

import { drawBody } from "./body.js";

const EYE_DISTANCE = 3.2; // in figure heights
const FLOOR_RADIUS = 0.55;
const TILES_PER_HEIGHT = 7;

export const defaultView = () => ({ yaw: 0.5, pitch: 0.22, zoom: 1 });

/**
 * `pose.figure` has the take's `bones`, `joints`, `floor`, `height` and `heading`.
 * The camera follows the middle of the points, so that the floor slides under a walker.
 */
export function drawFigure(context, box, pose, view, color) {
  const points = groupByThree(pose.values);
  const seen = points.filter(Boolean);
  if (!seen.length) return false;
  const middle = (axis) => seen.reduce((sum, point) => sum + point[axis], 0) / seen.length;
  const lens = makeLens(box, pose.figure, view, middle(0), middle(2));
  const bones = pose.figure.bones.filter(([a, b]) => points[a] && points[b]);
  context.save();
  context.beginPath();
  context.rect(box.x, box.y, box.width, box.height);
  context.clip();
  context.lineCap = context.lineJoin = "round";
  drawFloor(context, lens, pose.figure);
  drawShadow(context, lens, pose.figure, points, bones);
  const spots = points.map((point) => point && lens.project(point));
  drawBody(context, pose.figure, spots, color);
  context.restore();
  return true;
}

function groupByThree(values) {
  const points = [];
  for (let at = 0; at < values.length; at += 3) {
    points.push(Number.isNaN(values[at]) ? null : [values[at], values[at + 1], values[at + 2]]);
  }
  return points;
}

function makeLens(box, figure, view, centerX, centerZ) {
  const yaw = view.yaw - figure.heading;
  const [cosYaw, sinYaw] = [Math.cos(yaw), Math.sin(yaw)];
  const [cosPitch, sinPitch] = [Math.cos(view.pitch), Math.sin(view.pitch)];
  const size = Math.min(box.height * 0.63, box.width * 0.94) * view.zoom; // pixels for one height
  const project = ([x, y, z]) => {
    const [east, south] = [(x - centerX) / figure.height, (z - centerZ) / figure.height];
    const up = (y - figure.floor) / figure.height - 0.56;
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

function drawFloor(context, { project, reach, centerX, centerZ }, { floor, height }) {
  const [radius, tile] = [reach * height, height / TILES_PER_HEIGHT];
  const at = (east, south) => project([centerX + east, floor, centerZ + south]);
  context.beginPath();
  for (let step = 0; step < 40; step++) {
    const angle = (step / 20) * Math.PI;
    const { x, y } = at(radius * Math.cos(angle), radius * Math.sin(angle));
    context.lineTo(x, y);
  }
  context.fillStyle = "#eef0f4";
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
  context.strokeStyle = "#dde1e9";
  context.lineWidth = 1;
  context.stroke();
}

function drawShadow(context, { project, size }, { floor }, points, bones) {
  const flat = points.map((point) => point && project([point[0], floor, point[2]]));
  context.beginPath();
  for (const [a, b] of bones) line(context, flat[a], flat[b]);
  if (!bones.length)
    flat.forEach((spot) => spot && line(context, spot, { ...spot, x: spot.x + 1 }));
  context.strokeStyle = "rgb(28 35 48 / 10%)";
  context.lineWidth = size * 0.04;
  context.stroke();
}
