// The plot's panel: curves or a map, their legend, and the pointer and keys that move the marked point.

import { drawCurves } from "./curves.js";
import { byId, caption, fill, html, remark, svg } from "./dom.js";
import { drawMap } from "./map.js";
import { hatchings, markKey } from "./marks.js";
import { clamp, shown, valueLabel, withUnit } from "./numbers.js";

const ARROWS = { ArrowLeft: ["x", -1], ArrowRight: ["x", 1], ArrowDown: ["y", -1], ArrowUp: ["y", 1] };

function pointInWords({ table, output, x, y }, at) {
  const where = [x, y].filter(Boolean).map((axis) => `${axis.name} ${valueLabel(axis, at[axis.name], 8)}`);
  const [value, status] = [output.grid.get(at), table.status(at)];
  const what = Number.isNaN(value) ? shown(value) : withUnit(shown(value, 5), output.unit);
  return `${where.join(", ")}: ${what}${status === "ok" ? "" : ` (${status})`}`;
}

export function showPlot(view, lines, search, change) {
  const [plot, { table, x, y, output }] = [byId("plot"), view];
  plot.hidden = !x;
  if (!x) return fill(byId("legend"), remark("This table is a single point, so there is nothing to plot."));
  const width = plot.clientWidth;
  const height = clamp(0.66 * width, 290, 520);
  const drawn = (view.map && y ? drawMap : drawCurves)(view, lines, search, width, height);
  const tip = html("div", { class: "tip" });
  const title = `${output.meaning} over ${x.name}${y ? ` and ${y.name}` : ""}`;
  const picture = svg("svg", { width, height, role: "img", "aria-label": title }, hatchings(), drawn.parts, [
    drawn.isEmpty && caption(width / 2, height / 2 - 30, "No values in this slice", "middle", { class: "title" }),
  ]);
  fill(plot, picture, tip);
  const idle = [x, y].filter((axis) => axis && !output.axes.includes(axis.name));
  fill(byId("legend"), drawn.keys, html("div", { class: "keys" }, drawn.marks.map((mark) => markKey(mark, table))), [
    idle.map((axis) => remark(`${output.name} does not depend on ${axis.name}.`)),
  ]);

  const picked = (event) => {
    const corner = plot.getBoundingClientRect();
    return drawn.pick(event.clientX - corner.left, event.clientY - corner.top);
  };
  plot.onclick = (event) => change({ at: picked(event) });
  plot.onpointermove = (event) => fill(tip, pointInWords(view, picked(event)));
  plot.onpointerleave = () => fill(tip);
  plot.onkeydown = (event) => {
    const [role, step] = ARROWS[event.key] ?? [];
    if (!view[role] || event.altKey || event.metaKey) return;
    event.preventDefault();
    const { name, values } = view[role];
    change({ at: { ...view.at, [name]: clamp(view.at[name] + step, 0, values.length - 1) } });
  };
}
