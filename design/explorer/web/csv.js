// The slice as the very file that `lensatlas export` writes.

import { heading } from "./numbers.js";

/** As Python's repr, with NaN as an empty cell. */
export function numberCell(value) {
  if (!Number.isFinite(value)) return Number.isNaN(value) ? "" : value > 0 ? "inf" : "-inf";
  if (value && (Math.abs(value) < 1e-4 || Math.abs(value) >= 1e16)) {
    return value.toExponential().replace(/e([-+])(\d)$/, (_, sign, digit) => `e${sign}0${digit}`);
  }
  return Object.is(value, -0) ? "-0.0" : Number.isInteger(value) ? `${value}.0` : String(value);
}

/** An apostrophe goes before text that a spreadsheet would run as a formula. */
export function textCell(text) {
  const inert = /^([\t\r\n]|\s*[-=+@＝＋－＠])/.test(text) ? `'${text}` : text;
  return /[",\r\n]/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}

function sliceCsv({ table, x, y, at }) {
  let points = [at];
  for (const { name, values } of table.axes.filter((axis) => axis === x || axis === y)) {
    points = points.flatMap((point) => values.map((_, i) => ({ ...point, [name]: i })));
  }
  const columns = [...table.axes, ...table.outputs, ...table.fixed];
  const cell = (column, point) => {
    if (column.grid) return column.name === "status" ? table.status(point) : numberCell(column.grid.get(point));
    return { text: textCell, whole: String, real: numberCell }[column.kind](column.values[point[column.name] ?? 0]);
  };
  const rows = points.map((point) => columns.map((column) => cell(column, point)));
  return [columns.map((column) => textCell(heading(column))), ...rows].map((row) => `${row.join(",")}\n`).join("");
}

export const csvName = (table) => `${table.name}-slice.csv`;

export function downloadSlice(view) {
  const href = URL.createObjectURL(new Blob([sliceCsv(view)], { type: "text/csv" }));
  Object.assign(document.createElement("a"), { href, download: csvName(view.table) }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
}
