// Numbers and their units as people read and type them.

export const sequence = (count) => Array.from({ length: count }, (_, i) => i);

export const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

/** The index of the value that is closest to the one wanted. */
export const nearest = (values, wanted) =>
  values.reduce((best, value, i) => (Math.abs(value - wanted) < Math.abs(values[best] - wanted) ? i : best), 0);

export function shown(value, digits = 7) {
  if (typeof value === "string") return value;
  if (!Number.isFinite(value)) return Number.isNaN(value) ? "no value" : value > 0 ? "∞" : "-∞";
  const rounded = Number(value.toPrecision(digits));
  return rounded && (Math.abs(rounded) < 1e-3 || Math.abs(rounded) >= 1e7) ? rounded.toExponential() : String(rounded);
}

export const counted = (count) => count.toLocaleString("en");

const isUnit = (unit) => unit !== "" && unit !== "1";

export const withUnit = (text, unit) => (unit === "degree" ? `${text}°` : isUnit(unit) ? `${text} ${unit}` : text);

export const heading = ({ name, unit }) => (isUnit(unit) ? `${name} (${unit})` : name);

/** An axis's value, short enough for a label. A list is known by its place on the axis. */
export function valueLabel(axis, index, longest = 24) {
  const value = axis.values[index];
  if (axis.kind !== "text") return withUnit(shown(value), axis.unit);
  if (!value.startsWith("[")) return value;
  const [place, list] = [axis.values.length > 1 ? `#${index + 1}` : "", value.replace(/\.0\b/g, "")];
  return longest > 8 ? `${place} ${list.length > longest ? `${list.slice(0, longest - 4)}…` : list}`.trim() : place;
}

/** No more digits than the uncertainty allows, which is rounded up to cover the digits dropped. */
export function plusMinus(value, uncertainty) {
  const spread = Math.max(uncertainty, 1e-6 * Math.abs(value), 1e-12);
  const place = Math.floor(Math.log10(spread / 2.5));
  const [centre, width] = [value / 10 ** place, spread / 10 ** place];
  const text = (steps) => (steps * 10 ** place).toFixed(Math.max(0, -place));
  return `${text(Math.round(centre))} ± ${text(Math.ceil(width + Math.abs(centre - Math.round(centre))))}`;
}

/** NaN for all but a plain number. A comma may be a decimal or a thousands mark, so it is not read. */
export function typedNumber(text) {
  const plain = text.trim().replace("−", "-");
  return /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i.test(plain) && Number.isFinite(Number(plain)) ? Number(plain) : NaN;
}
