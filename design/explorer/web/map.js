// The slice as a map over x and y. Each cell has the colour of its own grid point: nothing is smoothed.

import { box, caption, svg } from "./dom.js";
import { cursor, frame, marginFor, solutionMark, uprightTitle } from "./frame.js";
import { addCell, markOf, marked } from "./marks.js";
import { heading, nearest, sequence } from "./numbers.js";
import { axisScale, drawable, numberScale, outputRange, shade } from "./scales.js";

const LEVELS = 128;

function colourBar(area, scale, title, width) {
  const [left, step] = [area.right + 8, (area.bottom - area.top) / LEVELS];
  const band = (i) => box(left, area.bottom - (i + 1) * step, 12, step, { fill: shade((i + 0.5) / LEVELS) });
  return svg("g", { id: "colour-bar", "shape-rendering": "crispEdges" }, [
    sequence(LEVELS).map(band),
    scale.ticks.map(([y, text]) => [
      svg("path", { class: "frame", d: `M${left + 12} ${y}h3` }),
      caption(left + 17, y + 4, text, "start"),
    ]),
    uprightTitle(width - 4, area, title),
  ]);
}

export function drawMap(view, lines, { solutions }, width, height) {
  const { x, y, at, log } = view;
  const area = { top: 18, bottom: height - 42 };
  const range = outputRange(view, lines);
  const bar = range && numberScale(range, log, area.bottom, area.top, 50);
  const up = axisScale(y, area.bottom, area.top, 40, true);
  Object.assign(area, { left: marginFor(up), right: width - (bar ? marginFor(bar) + 12 : 14) });
  const across = axisScale(x, area.left, area.right, 64, true);

  const [colours, empty, flagged] = [new Map(), new Map(), new Map()];
  for (const { row, values, statuses } of lines) {
    values.forEach((value, i) => {
      const cell = [across.edges.slice(i, i + 2), up.edges.slice(row, row + 2)];
      const isDrawn = drawable(value, log);
      const mark = markOf(statuses[i], value, isDrawn);
      if (mark) addCell(isDrawn ? flagged : empty, mark, ...cell);
      if (!isDrawn) return;
      const share = (area.bottom - bar.place(value)) / (area.bottom - area.top);
      addCell(colours, Math.min(Math.floor(LEVELS * share), LEVELS - 1), ...cell);
    });
  }
  return {
    parts: [
      svg("g", { id: "cells", "shape-rendering": "crispEdges" }, [
        [...colours].map(([level, d]) => svg("path", { d, fill: shade((level + 0.5) / LEVELS) })),
      ]),
      [...empty].map(([mark, d]) => marked(mark, d)),
      [...flagged].map(([mark, d]) => marked(mark, d, false)),
      frame(area, across, up, [heading(x), heading(y)]),
      bar && colourBar(area, bar, heading(view.output), width),
      solutions.map((found) => solutionMark(found, across, up.centres[found.row])),
      cursor(across.centres[at[x.name]], up.centres[at[y.name]]),
    ],
    isEmpty: !range,
    marks: [...new Set([...empty.keys(), ...flagged.keys()])],
    keys: [],
    pick: (px, py) => ({ ...at, [x.name]: nearest(across.centres, px), [y.name]: nearest(up.centres, py) }),
  };
}
