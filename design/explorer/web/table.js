// A table, as packing.py wrote it. A point `at` maps the name of each axis to an index along it.

import { sequence } from "./numbers.js";

/** Values over some axes, the last running fastest. They are decoded when first used. */
class Grid {
  constructor(text, axes, Type) {
    Object.assign(this, { text, Type, strides: new Map() });
    let stride = 1;
    for (const axis of [...axes].reverse()) {
      this.strides.set(axis.name, stride);
      stride *= axis.values.length;
    }
  }

  get values() {
    if (!this.decoded) {
      const binary = atob(this.text);
      const bytes = new Uint8Array(binary.length);
      for (let i = 0; i < bytes.length; i++) bytes[i] = binary.charCodeAt(i);
      this.decoded = new this.Type(bytes.buffer);
    }
    return this.decoded;
  }

  offset(at) {
    let offset = 0;
    for (const [name, stride] of this.strides) offset += at[name] * stride;
    return offset;
  }

  get(at) {
    return this.values[this.offset(at)];
  }

  along(axis, at) {
    const [start, stride] = [this.offset({ ...at, [axis.name]: 0 }), this.strides.get(axis.name) ?? 0];
    return axis.values.map((_, i) => this.values[start + i * stride]);
  }
}

/** Values blend only within one kind of point: not across a band edge, nor into a hole that does not fit. */
export const kindOf = (status) => (status === "not_converged" ? "ok" : status);

export const named = (items, name) => items.find((item) => item.name === name);

export class Table {
  constructor(entry, statusNames) {
    Object.assign(this, entry, { statusNames });
    for (const axis of this.axes) {
      axis.thinned = axis.values.length < axis.stored;
      axis.breaks &&= new Grid(axis.breaks, this.axes, Uint8Array);
    }
    for (const output of this.outputs) {
      const axes = output.axes.map((name) => named(this.axes, name));
      output.grid = new Grid(output.data, axes, output.name === "status" ? Uint8Array : Float64Array);
    }
    this.codes = named(this.outputs, "status").grid;
    this.errors = named(this.outputs, "error").grid;
    this.quantities = this.outputs.filter((output) => output.name !== "status");
    this.free = this.axes.filter((axis) => axis.values.length > 1);
    this.constants = [...this.axes.filter((axis) => axis.values.length === 1), ...this.fixed];
    this.key = `${this.name}@${this.version}`;
  }

  status(at) {
    return this.statusNames[this.codes.get(at)];
  }

  /** Every parameter's value, the fixed ones too. */
  parameters(at) {
    return Object.fromEntries([...this.axes, ...this.fixed].map(({ name, values }) => [name, values[at[name] ?? 0]]));
  }

  /** An output along an axis. `joined[i]` says whether it has values all the way from point i to the next. */
  line(output, axis, at) {
    const values = output.grid.along(axis, at);
    const statuses = this.codes.along(axis, at).map((code) => this.statusNames[code]);
    const breaks = axis.breaks ? axis.breaks.along(axis, at) : [];
    const jumps = { smooth: Infinity, direction: 90, count: 0.5 }[output.kind];
    const joined = sequence(values.length - 1).map(
      (i) =>
        axis.kind === "real" &&
        Math.abs(values[i + 1] - values[i]) < jumps &&
        kindOf(statuses[i]) === kindOf(statuses[i + 1]) &&
        !breaks[i],
    );
    return { at, values, statuses, joined, errors: this.errors.along(axis, at) };
  }
}

/** The plotted slice: a line along x for each value of y. */
export function linesOf({ table, output, x, y, at }) {
  if (!x) return [];
  const points = y ? y.values.map((_, row) => ({ ...at, [y.name]: row })) : [at];
  return points.map((point, row) => ({ row, ...table.line(output, x, point) }));
}
