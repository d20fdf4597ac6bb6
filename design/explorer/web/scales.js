// From values to pixels and to colours. A scale has `place`, a function of a value, and `ticks` of [pixel, text].

import { clamp, sequence, shown, valueLabel } from "./numbers.js";

const VIRIDIS = [
  [68, 1, 84], [71, 45, 123], [59, 82, 139], [44, 114, 142], [33, 145, 140],
  [40, 174, 128], [94, 201, 98], [173, 220, 48], [253, 231, 37],
];
const DISTINCT = ["#0072b2", "#d55e00", "#009e73", "#8e5bb5", "#b58900", "#cc79a7", "#56b4e9", "#555555"];

export function shade(share) {
  const position = clamp(share, 0, 1) * (VIRIDIS.length - 1);
  const below = Math.min(Math.floor(position), VIRIDIS.length - 2);
  const mixed = VIRIDIS[below].map((part, i) => part + (position - below) * (VIRIDIS[below + 1][i] - part));
  return `rgb(${mixed.map(Math.round)})`;
}

/** The ramp's yellow end is too pale for a line. */
export const curveColour = (axis, index) =>
  axis?.kind === "real" && axis.values.length > 4
    ? shade((0.85 * index) / (axis.values.length - 1))
    : DISTINCT[index % DISTINCT.length];

export const drawable = (value, log) => Number.isFinite(value) && (!log || value > 0);

/** The least and the greatest that can be drawn of some lists of values, or null. */
export function extremes(lists, log) {
  let [low, high] = [Infinity, -Infinity];
  for (const values of lists) {
    for (const value of values) if (drawable(value, log)) [low, high] = [Math.min(low, value), Math.max(high, value)];
  }
  return low > high ? null : [low, high];
}

export function outputRange({ output, hold, log }, lines) {
  const range = extremes(hold ? [output.grid.values] : lines.map((line) => line.values), log);
  if (!range) return null;
  const [low, high] = range;
  const margin = high - low > 1e-9 * Math.abs(high) ? 0 : 0.05 * Math.abs(high) || 1; // rounding is no trend
  return [low - margin, high + margin];
}

function tickValues(low, high, log, count) {
  if (log && high >= 10 * low) {
    const [first, decades] = [Math.floor(Math.log10(low)), Math.log10(high / low)];
    const leads = 3 * decades <= count + 2 ? [1, 2, 5] : 2 * decades <= count + 2 ? [1, 3] : [1];
    const powers = sequence(Math.ceil(decades) + 2).filter((i) => i % Math.ceil(decades / count) === 0);
    return powers.flatMap((i) => leads.map((lead) => lead * 10 ** (first + i))).filter((v) => low <= v && v <= high);
  }
  const power = 10 ** Math.floor(Math.log10((high - low) / count));
  const step = power * [1, 2, 5, 10].find((lead) => lead * power >= (0.7 * (high - low)) / count);
  const first = Math.ceil(low / step - 1e-9);
  return sequence(Math.floor(high / step + 1e-9) - first + 1).map((i) => (first + i) * step);
}

export function numberScale([low, high], log, from, to, spacing) {
  const scaled = log ? Math.log : (value) => value;
  const place = (value) => from + ((to - from) * (scaled(value) - scaled(low))) / (scaled(high) - scaled(low));
  const values = tickValues(low, high, log, Math.max(2, Math.abs(to - from) / spacing));
  return { place, ticks: values.map((value) => [place(value), shown(value, 12)]) };
}

/** It also has each value's `centres`, and the `edges` between them. `padded` gives the ends a whole cell. */
export function axisScale(axis, from, to, spacing, padded) {
  const { values } = axis;
  let scale;
  if (axis.kind === "real") {
    const ends = [values[0], values.at(-1)];
    const unit = numberScale(ends, axis.log, 0, 1, 1).place;
    const [before, after] = padded ? [unit(values[1]) / 2, (1 - unit(values.at(-2))) / 2] : [0.02, 0.02];
    const length = (to - from) / (1 + before + after);
    scale = numberScale(ends, axis.log, from + before * length, to - after * length, spacing);
    scale.centres = values.map(scale.place);
    const roomy = scale.centres.every((centre, i) => !i || Math.abs(centre - scale.centres[i - 1]) > 0.7 * spacing);
    if (roomy && values.every((value) => shown(value).length < 7)) {
      scale.ticks = values.map((value, i) => [scale.centres[i], shown(value)]);
    }
  } else {
    const step = (to - from) / values.length;
    const centres = values.map((_, i) => from + (i + 0.5) * step);
    const ticks = centres.map((centre, i) => [centre, valueLabel(axis, i, 8)]);
    scale = { centres, ticks: ticks.filter((_, i) => i % Math.ceil((0.7 * spacing) / Math.abs(step)) === 0) };
  }
  return { ...scale, edges: [from, ...scale.centres.slice(1).map((centre, i) => (centre + scale.centres[i]) / 2), to] };
}
