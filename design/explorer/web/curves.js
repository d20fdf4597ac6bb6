// The slice as curves along x, one for each value of y.

import { box, html, polyline, remark, svg } from "./dom.js";
import { cursor, frame, gridLines, marginFor, solutionMark } from "./frame.js";
import { addCell, markOf, marked } from "./marks.js";
import { heading, nearest, shown, valueLabel, withUnit } from "./numbers.js";
import { axisScale, curveColour, drawable, numberScale, outputRange } from "./scales.js";

const MOST_CURVES = 9;
const LANE = 7;

function curve(line, places, { place }, colour, isCurrent, hasBars) {
  const isLinked = (i) => line.joined[i] && places[i] && places[i + 1];
  const d = places.map((point, i) => (point ? `${isLinked(i - 1) ? "L" : "M"}${polyline([point]).slice(1)}` : ""));
  // A point with no neighbour would not show on a line.
  const isDotted = (i) => (isCurrent && places.length <= 60) || !(isLinked(i) || isLinked(i - 1));
  const dots = places.map((point, i) => (point && isDotted(i) ? `${polyline([point])}h0` : ""));
  const bars = places.map((point, i) => {
    const error = isCurrent && hasBars && point && line.errors[i];
    const half = error && Math.min(Math.abs(place(line.values[i] * (1 + error)) - point[1]), 1000);
    return half > 3 ? `M${point[0]} ${point[1] - half}v${2 * half}` : "";
  });
  return svg("g", { stroke: colour }, [
    svg("path", { class: isCurrent ? "curve current" : "curve", d: d.join("") }),
    svg("path", { d: dots.join(""), "stroke-width": isCurrent ? 6 : 4.5, "stroke-linecap": "round" }),
    svg("path", { d: bars.join("") }),
  ]);
}

function curveKeys(y, drawn, current) {
  const short = y.kind === "real" ? drawn.map(({ row }) => withUnit(shown(y.values[row], 4), y.unit)) : [];
  const label = (row, i) => (new Set(short).size === drawn.length ? short[i] : valueLabel(y, row));
  const keys = drawn.map(({ row }, i) =>
    html("span", {}, [
      svg("svg", { width: 16, height: 6 }, box(0, 1, 16, row === current ? 4 : 2, { fill: curveColour(y, row) })),
      html(row === current ? "b" : "span", {}, label(row, i)),
    ]),
  );
  const some = drawn.length < y.values.length ? ` (${drawn.length} of ${y.values.length})` : "";
  return html("div", { class: "keys" }, html("span", { class: "muted" }, `${y.name}${some}`), keys);
}

export function drawCurves(view, lines, { target, solutions }, width, height) {
  const { x, y, at, log } = view;
  const current = y ? at[y.name] : 0;
  const stride = Math.ceil((lines.length - 1) / (MOST_CURVES - 1)) || 1;
  const drawn = lines.filter(({ row }) => row % stride === 0 || row === lines.length - 1 || row === current);
  const marksOf = ({ values, statuses }) => values.map((v, i) => markOf(statuses[i], v, drawable(v, log)));
  // Unless all agree, the other curves' marks go in thin lanes along the foot of the frame.
  const differ = new Set(drawn.map((line) => String(marksOf(line)))).size > 1;
  const laned = drawn.filter((line) => differ && line.row !== current && marksOf(line).some(Boolean));
  const area = { top: 18, bottom: height - 42, right: width - 14 };
  const floor = area.bottom - LANE * laned.length;
  const range = outputRange(view, lines);
  const up = range ? numberScale(range, log, floor - 14, area.top + 14, 50) : { ticks: [] };
  area.left = marginFor(up);
  const across = axisScale(x, area.left, area.right, 64, false);

  const regions = new Map();
  [lines[current], ...laned].forEach((line, lane) => {
    const rows = lane ? [floor + LANE * (lane - 1), floor + LANE * lane - 1] : [area.top, floor];
    marksOf(line).forEach((mark, i) => mark && addCell(regions, mark, across.edges.slice(i, i + 2), rows));
  });
  const placesOf = ({ values }) => values.map((v, i) => (drawable(v, log) ? [across.centres[i], up.place(v)] : null));
  const here = placesOf(lines[current])[at[x.name]];
  const level = range && range[0] <= target && target <= range[1] ? up.place(target) : null;
  const ordered = [...drawn.filter(({ row }) => row !== current), lines[current]];
  const isMain = view.output.name === view.table.main;
  const clip = { x: area.left, y: area.top, width: area.right - area.left, height: area.bottom - area.top };
  return {
    parts: [
      gridLines(area, across, up),
      [...regions].map(([mark, d]) => marked(mark, d)),
      laned.map(({ row }, i) => box(area.right + 2, floor + LANE * i, 9, LANE - 1, { fill: curveColour(y, row) })),
      svg("path", { class: "lattice", d: `M${across.centres[at[x.name]]} ${area.top}V${area.bottom}` }),
      svg("svg", { ...clip, viewBox: Object.values(clip).join(" ") }, [
        ordered.map((line) => curve(line, placesOf(line), up, curveColour(y, line.row), line.row === current, isMain)),
      ]),
      frame(area, across, up, [heading(x), heading(view.output)]),
      level !== null && [
        svg("path", { class: "level", d: `M${area.left} ${level}H${area.right}` }),
        solutions.filter(({ row }) => drawn.includes(lines[row])).map((found) => solutionMark(found, across, level)),
      ],
      here && cursor(...here),
    ],
    isEmpty: !range,
    marks: [...regions.keys()],
    keys: [
      y && curveKeys(y, drawn, current),
      differ && remark("Full-height hatching marks the bold curve; strips at the foot mark the others."),
    ],
    pick(px, py) {
      const i = nearest(across.centres, px);
      const near = drawn.filter(({ values }) => drawable(values[i], log));
      const line = near[nearest(near.map(({ values }) => up.place(values[i])), py)] ?? lines[current];
      return { ...line.at, [x.name]: i };
    },
  };
}
