// How a point that is not a plain value is marked. Each status has a hatching as well as a tint.

import { box, html, svg } from "./dom.js";

const MARKS = {
  no_mode: ["#eceef1", "#8b95a3", "M0 8L8 0", "the mode does not exist"],
  stopband: ["#fdebd3", "#d9822b", "M0 0L8 8", "the mode is evanescent"],
  invalid_geometry: ["#fbe0e2", "#cf5560", "M0 0L8 8M0 8L8 0", "the cell cannot be made"],
  not_converged: ["#ece3f8", "#8e5bb5", "M3 4H5M4 3V5", "the error is above the tolerance"],
  failed: ["#d9d9d9", "#222222", "M0 4H8M4 0V8", "the solver broke down"],
  pending: ["#ffffff", "#8b95a3", "M4 0V8", "not computed"],
  "no value": ["#f7f8fa", "#b5bdc8", "M0 4H8", "this output is not defined there"],
  "off scale": ["#e3f1f8", "#6aa5c4", "M4 0V8", "infinite, or not positive on a log scale"],
};

/** In a table of stopbands, it is the stopband that may not exist. */
export const statusMeaning = (status, { main }) =>
  status === "no_mode" && main === "lower_edge" ? "the cell has no stopband" : MARKS[status][3];

/** The mark of a point, or null. A status describes the main output, so another can lack a value where it is ok. */
export function markOf(status, value, isDrawn) {
  if (isDrawn) return status === "ok" ? null : status;
  if (!Number.isNaN(value)) return "off scale";
  return status === "ok" || status === "not_converged" ? "no value" : status;
}

const patternId = (mark) => `mark-${mark.replace(" ", "-")}`;

export const hatchings = () =>
  svg(
    "defs",
    {},
    Object.entries(MARKS).map(([mark, [, stroke, d]]) =>
      svg("pattern", { id: patternId(mark), width: 8, height: 8, patternUnits: "userSpaceOnUse" }, [
        svg("path", { d, stroke, "stroke-width": 0.8 }),
      ]),
    ),
  );

/** The path `d`, marked. Untinted, a colour beneath it shows through. */
export const marked = (mark, d, tinted = true) =>
  svg("g", { "data-mark": mark }, [
    tinted && svg("path", { d, fill: MARKS[mark][0], "shape-rendering": "crispEdges" }),
    svg("path", { d, fill: `url(#${patternId(mark)})` }),
  ]);

export const markKey = (mark, table) =>
  html("span", {}, [
    svg("svg", { width: 22, height: 14 }, marked(mark, "M0 0H22V14H0Z"), box(0, 0, 22, 14, { class: "frame" })),
    `${mark}: ${statusMeaning(mark, table)}`,
  ]);

/** Adds a rectangle to the path that a Map holds under a key. One path draws far faster than many elements. */
export function addCell(paths, key, [left, right], [top, bottom]) {
  const corner = `M${left.toFixed(2)} ${top.toFixed(2)}`;
  paths.set(key, `${paths.get(key) ?? ""}${corner}H${right.toFixed(2)}V${bottom.toFixed(2)}H${left.toFixed(2)}Z`);
}
