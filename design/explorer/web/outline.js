// A hole's outline as points [x, y] in mm about its centre, by the rules of design/outlines.py.

import { sequence } from "./numbers.js";

const polar = (radius, angle) => [radius * Math.cos(angle), radius * Math.sin(angle)];
const regular = (count, radius) => sequence(count).map((i) => polar(radius, (2 * Math.PI * i) / count));
const SQUARE = [[0.5, -0.5], [0.5, 0.5], [-0.5, 0.5], [-0.5, -0.5]];

/** The solvers put a polygon's centroid on the lattice, wherever its vertices were typed. */
function centred(vertices) {
  const corners = vertices.filter((corner, i) => String(corner) !== String(vertices.at(i - 1)));
  let [area, momentX, momentY] = [0, 0, 0];
  corners.forEach(([x, y], i) => {
    const [u, v] = corners.at(i - 1);
    const cross = u * y - v * x;
    [area, momentX, momentY] = [area + cross, momentX + cross * (x + u), momentY + cross * (y + v)];
  });
  return corners.map(([x, y]) => [x - momentX / (3 * area), y - momentY / (3 * area)]);
}

/** An arc through a turn of φ leaves each edge r·tan(φ/2) before its end. */
function filleted(corners, radius) {
  const direction = ([x, y], [u, v]) => Math.atan2(v - y, u - x);
  return corners.flatMap((corner, i) => {
    const inward = direction(corners.at(i - 1), corner);
    const change = direction(corner, corners[(i + 1) % corners.length]) - inward;
    const turn = Math.atan2(Math.sin(change), Math.cos(change));
    const back = polar(radius * Math.tan(Math.abs(turn) / 2), inward);
    return sequence(13).map((step) => {
      const swept = (turn * step) / 12;
      const chord = polar(2 * radius * Math.sin(Math.abs(swept) / 2), inward + swept / 2);
      return corner.map((part, k) => part - back[k] + chord[k]);
    });
  });
}

function unitOutline({ shape, vertices }) {
  if (shape === "circle" || shape === "ellipse") return regular(72, 0.5);
  if (shape === "square" || shape === "rectangle") return SQUARE;
  if (shape === "triangle") return regular(3, 1 / Math.sqrt(3));
  return shape === "polygon" ? centred(JSON.parse(vertices)) : null;
}

/** Null for a shape that this release does not know. */
export function outlineOf(cell) {
  const { size = 1, size_x: width = size, size_y: height = size, rotation = 0, corner_radius: radius = 0 } = cell;
  const corners = unitOutline(cell)?.map(([x, y]) => [x * width, y * height]);
  if (!corners) return null;
  const isRounded = radius > 0 && width > 0 && height > 0 && !["circle", "ellipse"].includes(cell.shape);
  const [cos, sin] = polar(1, (rotation * Math.PI) / 180);
  return (isRounded ? filleted(corners, radius) : corners).map(([x, y]) => [x * cos - y * sin, x * sin + y * cos]);
}
