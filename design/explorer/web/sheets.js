// Two impedance sheets from the side, and the grid and patches that they may be made of.

import { box, caption, polyline, svg } from "./dom.js";
import { sequence } from "./numbers.js";
import { SKETCH_WIDTH, arrow, measure, sketch, wavelength } from "./sketch.js";

function sheetNames(cell) {
  if (cell.model === "patch-grid") return ["grid", "patches"];
  if (cell.model === "reactances") return [cell.reactance_1, cell.reactance_2].map((x) => `X = ${measure(x, "ohm")}`);
  const series = cell.model === "resonant" ? ` in series with ${measure(cell.capacitance, "pF")}` : "";
  return [measure(cell.inductance, "nH") + series, "its complement"];
}

function gridAndPatches({ period, strip_width: width }) {
  const pitch = 40;
  const side = Math.max(0, pitch * (1 - width / period));
  const squares = (left, name) =>
    sequence(9).map((i) => {
      const [x, y] = [i % 3, Math.floor(i / 3)].map((n) => (n + 0.5) * pitch - side / 2);
      return box(left + x, y, side, side, name ? { class: name } : { fill: "white" });
    });
  return sketch("From above: the grid, and the patches", 138, [
    box(0, 0, 3 * pitch, 3 * pitch, { class: "sheet" }),
    squares(0),
    squares(SKETCH_WIDTH - 3 * pitch, "sheet"),
    caption(SKETCH_WIDTH / 2, 134, `period ${measure(period)}, strips ${measure(width)}`),
  ]);
}

export function drawSheets(cell) {
  const share = cell.spacing / wavelength(cell.frequency);
  // Spacings run over decades, so the picture compresses them.
  const half = 4 + 44 / (1 + 0.3 / Math.sqrt(share));
  const names = sheetNames(cell);
  const side = sketch("From the side; not to scale", 156, [
    box(0, 68 - half, SKETCH_WIDTH, 2, { class: "sheet" }),
    box(0, 70 + half, SKETCH_WIDTH, 2, { class: "sheet" }),
    caption(0, 62 - half, `sheet 1: ${names[0]}`, "start"),
    caption(0, 85 + half, `sheet 2: ${names[1]}`, "start"),
    svg("path", { class: "lattice", d: polyline([[130, 70 - half], [130, 70 + half]]) }),
    arrow(190, 70, 44, 0),
    caption(SKETCH_WIDTH / 2, 152, `${cell.polarization}, spacing ${measure(cell.spacing)} = ${measure(share, "λ")}`),
  ]);
  return [cell.model === "patch-grid" && gridAndPatches(cell), side];
}
