// What the drawings of unit cells share.

import { html, polyline, svg } from "./dom.js";
import { shown, withUnit } from "./numbers.js";

export const SKETCH_WIDTH = 260;

/** In mm, at a frequency in GHz. */
export const wavelength = (frequency) => 299.792458 / frequency;

export const measure = (value, unit = "mm") => withUnit(shown(value, 4), unit);

export const sketch = (title, height, ...parts) =>
  html("figure", {}, [
    html("figcaption", {}, title),
    svg("svg", { viewBox: `0 0 ${SKETCH_WIDTH} ${height}`, role: "img", "aria-label": title }, parts),
  ]);

/** The angle is in degrees, counter-clockwise from the right. */
export function arrow(x, y, length, angle) {
  const head = polyline([[length - 6, -4], [length, 0], [length - 6, 4]]);
  const transform = `translate(${x} ${y}) rotate(${-angle})`;
  return svg("path", { class: "arrow", d: `M0 0H${length}${head}`, transform });
}
