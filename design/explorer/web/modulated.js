// A modulated surface: its reactance along the direction of travel, and the surface or slab from the side.

import { box, caption, polyline, svg } from "./dom.js";
import { clamp, sequence, shown } from "./numbers.js";
import { curveColour } from "./scales.js";
import { SKETCH_WIDTH, arrow, measure, sketch, wavelength } from "./sketch.js";

const STEPS = 240;

/** f over turns. Samples are evenly spaced, omit the end point and join linearly. */
function profileOf(profile) {
  if (profile === "cosine") return (turns) => Math.cos(2 * Math.PI * turns);
  if (profile === "square") return (turns) => (Math.cos(2 * Math.PI * turns) >= 0 ? 1 : -1);
  const samples = profile === "triangle" ? [1, -1] : JSON.parse(profile);
  return (turns) => {
    const place = (turns - Math.floor(turns)) * samples.length;
    const [below, above] = [0, 1].map((step) => samples[(Math.floor(place) + step) % samples.length]);
    return below + (place % 1) * (above - below);
  };
}

/** Each component's reactance as a function of distance. That of patches is over its mean. */
export function componentsOf(cell) {
  return ("reactance_xx" in cell ? ["_xx", "_yy", "_xy"] : [""]).map((suffix) => {
    const own = (name) => cell[name + suffix] ?? cell[name];
    const mean = own("reactance") ?? 1;
    const amplitude = own("amplitude") ?? (own("modulation") ?? 0) * mean;
    const tones = cell.tones
      ? JSON.parse(cell.tones).map(([depth, ...rest]) => [depth * mean, ...rest])
      : [[amplitude, own("period"), own("phase") ?? 0]].filter(([, period]) => period);
    const f = profileOf(own("profile"));
    const at = (s) => tones.reduce((sum, [swing, period, phase]) => sum + swing * f(s / period + phase / 360), mean);
    return { name: suffix.slice(1), at, period: Math.max(0, ...tones.map(([, period]) => period)) };
  });
}

function reactanceGraph(cell, components, length) {
  const curves = components.map(({ at }) => sequence(STEPS + 1).map((i) => at((i * length) / STEPS)));
  const [low, high] = [Math.min, Math.max].map((end) => end(0, ...curves.flat()));
  const [left, level] = [40, (value) => 96 - (88 * (value - low)) / (high - low || 1)];
  const trace = (values) => polyline(values.map((v, i) => [left + (i * (SKETCH_WIDTH - left)) / STEPS, level(v)]));
  const inOhm = "reactance" in cell || "reactance_xx" in cell;
  return sketch(`Reactance along the way${inOhm ? " (ohm)" : ", over its mean"}`, 116, [
    svg("path", { class: "frame", d: `M${left} 4V100M${left} ${level(0)}H${SKETCH_WIDTH}` }),
    [low, high].map((value) => caption(left - 4, level(value) + 4, shown(value, 3), "end")),
    curves.map((values, i) => [
      svg("path", { class: "curve", d: trace(values), stroke: curveColour(null, i) }),
      components[i].name && [
        box(left + 30 + 42 * i, 108, 12, 2, { fill: curveColour(null, i) }),
        caption(left + 45 + 42 * i, 112, components[i].name, "start"),
      ],
    ]),
    caption(left, 112, "0"),
    caption(SKETCH_WIDTH, 112, measure(length), "end"),
  ]);
}

function surfaceView(cell, { at }, length, beamAngle) {
  const [top, scale] = [62, SKETCH_WIDTH / length];
  const values = sequence(STEPS / 2).map((i) => Math.abs(at(((2 * i + 1) * length) / STEPS)));
  const [width, most] = [SKETCH_WIDTH / values.length, Math.max(...values) || 1];
  const strip = (value, i) => box(i * width, top - 6, width, 6, { "fill-opacity": 0.1 + 0.9 * (value / most) ** 2 });
  const slab = "thickness" in cell ? clamp(cell.thickness * scale, 3, 50) : 0;
  const notes = [
    slab > 0 && `slab ${measure(cell.thickness)}, permittivity ${shown(cell.permittivity, 4)}`,
    "patch_gap" in cell && `patches every ${measure(cell.patch_period)}, gaps ${measure(cell.patch_gap)}`,
    "angle" in cell && `travelling at ${measure(cell.angle, "degree")} from x`,
    Number.isFinite(beamAngle) && `beam ${measure(beamAngle, "degree")} from the normal`,
  ].filter(Boolean);
  const pitch = Math.max(cell.patch_period * scale, 4);
  const gap = (i) => box(i * pitch, top - 6, (pitch * cell.patch_gap) / cell.patch_period, 6, { fill: "white" });
  return sketch("From the side; dark is high reactance", top + slab + 14 + 14 * notes.length, [
    box(0, top, SKETCH_WIDTH, slab, { class: "dielectric" }),
    box(0, top + slab, SKETCH_WIDTH, 6, { class: "metal" }),
    svg("g", { fill: "#2d3644", "shape-rendering": "crispEdges" }, values.map(strip)),
    "patch_gap" in cell && sequence(Math.ceil(SKETCH_WIDTH / pitch)).map(gap),
    arrow(6, top - 16, 40, 0),
    Number.isFinite(beamAngle) && [
      svg("path", { class: "lattice", d: `M${SKETCH_WIDTH / 2} 0V${top - 8}` }),
      arrow(SKETCH_WIDTH / 2, top - 8, 50, 90 - beamAngle),
    ],
    notes.map((note, i) => caption(SKETCH_WIDTH / 2, top + slab + 21 + 14 * i, note)),
  ]);
}

export function drawModulated(cell, beamAngle) {
  const components = componentsOf(cell);
  const period = Math.max(...components.map((component) => component.period));
  // Two wavelengths, so that the period's slider stretches the picture; but never too few periods, or too many.
  const natural = 2 * wavelength(cell.frequency);
  const length = period ? clamp(natural, 1.5 * period, 10 * period) : natural;
  return [reactanceGraph(cell, components, length), surfaceView(cell, components[0], length, beamAngle)];
}
