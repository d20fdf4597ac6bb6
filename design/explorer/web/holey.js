// Two holey plates, from above and from the side, at one scale.

import { box, caption, polyline, svg } from "./dom.js";
import { clamp, sequence } from "./numbers.js";
import { outlineOf } from "./outline.js";
import { SKETCH_WIDTH, arrow, measure, sketch } from "./sketch.js";

const PLAN_HEIGHT = 190;
const DEEPEST = 70;

/** The lattice's places, in pixels, across a picture of some length. `shift` is in periods. */
function latticePlaces(length, period, shift) {
  const count = Math.min(Math.ceil(length / period / 2) + 1, 12);
  return sequence(2 * count + 1).map((i) => length / 2 + (i - count + shift) * period);
}

function travelAngle(cell, [periodX, periodY]) {
  if ("angle" in cell) return cell.angle;
  if (!cell.phase_x && !cell.phase_y) return null;
  return (Math.atan2(cell.phase_y / periodY, cell.phase_x / periodX) * 180) / Math.PI;
}

function planView(cell, { outline, periods, shift, hole }) {
  const d = `${polyline(outline.map(([x, y]) => [x, -y]))}Z`;
  const holes = (offset, name) =>
    latticePlaces(SKETCH_WIDTH, periods[0], offset).map((x) =>
      latticePlaces(PLAN_HEIGHT, periods[1], offset).map((y) =>
        svg("path", { class: name, d, transform: `translate(${x} ${y})` }),
      ),
    );
  const angle = travelAngle(cell, periods);
  return sketch("From above; upper holes dashed", PLAN_HEIGHT, [
    box(0, 0, SKETCH_WIDTH, PLAN_HEIGHT, { class: "metal" }),
    holes(0, hole),
    holes(shift, "upper"),
    box((SKETCH_WIDTH - periods[0]) / 2, (PLAN_HEIGHT - periods[1]) / 2, ...periods, { class: "lattice" }),
    angle !== null && arrow(SKETCH_WIDTH / 2, PLAN_HEIGHT / 2, 44, angle),
  ]);
}

function sideView(cell, { outline, periods, shift, hole, scale }) {
  const [depth, gap] = [Math.min(cell.depth * scale, DEEPEST), clamp(cell.gap * scale, 1.5, DEEPEST)];
  const [left, right] = [Math.min, Math.max].map((end) => end(...outline.map(([x]) => x)));
  const plate = depth + 10;
  const height = 2 * plate + gap;
  // A hole is open toward the gap, so its outline has three sides.
  const holes = (offset, face, inward) =>
    latticePlaces(SKETCH_WIDTH, periods[0], offset).map((x) =>
      svg("path", { class: hole, d: `M${x + left} ${face}v${inward}H${x + right}V${face}` }),
    );
  const isToScale = depth === cell.depth * scale && gap === cell.gap * scale;
  return sketch(`From the side, along y${isToScale ? "" : "; not to scale"}`, height + 18, [
    [0, plate + gap].map((top) => box(0, top, SKETCH_WIDTH, plate, { class: "metal" })),
    holes(shift, plate, -depth),
    holes(0, plate + gap, depth),
    caption(SKETCH_WIDTH / 2, height + 14, `${cell.symmetry}, depth ${measure(cell.depth)}, gap ${measure(cell.gap)}`),
  ]);
}

export function drawHoley(cell) {
  const outline = outlineOf(cell);
  if (!outline) return null;
  const { period, period_x: periodX = period, period_y: periodY = period } = cell;
  const scale = Math.min(SKETCH_WIDTH / (2.6 * periodX), PLAN_HEIGHT / (1.9 * periodY));
  const layout = {
    scale,
    outline: outline.map((point) => point.map((part) => part * scale)),
    periods: [periodX * scale, periodY * scale],
    shift: cell.symmetry === "glide" ? 0.5 : 0,
    hole: cell.permittivity === 1 && cell.permeability === 1 ? "hole" : "hole filled",
  };
  return [planView(cell, layout), sideView(cell, layout)];
}
