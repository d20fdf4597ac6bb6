// The unit cell's panel. The parameters that a table has choose the drawing, so a new solver may get one for free.

import { byId, fill, html, remark } from "./dom.js";
import { drawHoley } from "./holey.js";
import { drawModulated } from "./modulated.js";
import { valueLabel, withUnit } from "./numbers.js";
import { drawSheets } from "./sheets.js";
import { solutionInWords } from "./solutions.js";
import { named } from "./table.js";

const DRAWINGS = [
  [["shape", "symmetry", "gap", "depth"], drawHoley],
  [["model", "spacing", "frequency"], drawSheets],
  [["profile", "frequency"], drawModulated],
];

/** The cell at the marked point, or else that of a solution. */
export function showCell({ table, x, y, at }, solution) {
  const cell = solution ? { ...table.parameters(solution.at), [x.name]: solution.value } : table.parameters(at);
  const draw = DRAWINGS.find(([needs]) => needs.every((name) => name in cell))?.[1];
  const beamAngle = solution ? NaN : named(table.outputs, "beam_angle")?.grid.get(at);
  const isInvalid = !solution && table.status(at) === "invalid_geometry";
  const row = solution && y ? `, ${y.name} ${valueLabel(y, solution.row)}` : "";
  byId("cell").classList.toggle("invalid", isInvalid);
  fill(byId("cell"), [
    solution && html("p", {}, `The solution ${x.name} ${withUnit(solutionInWords(solution, x), x.unit)}${row}`),
    draw?.(cell, beamAngle) ?? remark("There is no drawing for this kind of cell."),
    isInvalid && html("p", {}, "This cell cannot be made."),
  ]);
}
