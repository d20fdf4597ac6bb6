// What curves and maps share: the frame with its ticks and titles, the marked point, and the solutions.

import { box, caption, svg } from "./dom.js";

/** The room that a scale's tick labels and its title take beside the frame. */
export const marginFor = (scale) => 32 + 7 * Math.max(3, ...scale.ticks.map(([, text]) => text.length));

export const uprightTitle = (x, { top, bottom }, text) =>
  caption(0, 0, text, "middle", { class: "title", transform: `translate(${x} ${(top + bottom) / 2}) rotate(-90)` });

export const gridLines = ({ left, right, top, bottom }, across, up) => [
  across.ticks.map(([x]) => svg("path", { class: "grid", d: `M${x} ${top}V${bottom}` })),
  up.ticks.map(([y]) => svg("path", { class: "grid", d: `M${left} ${y}H${right}` })),
];

export function frame(area, across, up, [xTitle, yTitle]) {
  const { left, right, top, bottom } = area;
  const tick = (d) => svg("path", { class: "frame", d });
  return [
    box(left, top, right - left, bottom - top, { class: "frame" }),
    across.ticks.map(([x, text]) => [tick(`M${x} ${bottom}v4`), caption(x, bottom + 17, text)]),
    up.ticks.map(([y, text]) => [tick(`M${left} ${y}h-4`), caption(left - 7, y + 4, text, "end")]),
    caption((left + right) / 2, bottom + 36, xTitle, "middle", { class: "title" }),
    uprightTitle(12, area, yTitle),
  ];
}

export const cursor = (cx, cy) => ["halo", "cursor"].map((name) => svg("circle", { class: name, cx, cy, r: 6 }));

/** A dot, or a bar over the range in which the solution is known to lie. */
export function solutionMark({ value, between }, across, y) {
  const [from, to] = (between ?? [value, value]).map(across.place);
  return box(from - 3.5, y - 3.5, to - from + 7, 7, { class: "solution", rx: 3.5 });
}
