// What the reader is looking at, and the same as the fragment of the page's address.

import { nearest, typedNumber, valueLabel } from "./numbers.js";
import { named } from "./table.js";

const SWITCHES = ["map", "log", "hold"];

function firstView(table) {
  const longest = [...table.free].sort((a, b) => b.values.length - a.values.length);
  const real = longest.filter((axis) => axis.kind === "real");
  const usual = ["size", "size_x", "frequency"].map((name) => named(real, name));
  const x = usual.find((axis) => axis?.values.length > 4) ?? real[0] ?? longest[0] ?? null;
  const others = longest.filter((axis) => axis !== x);
  const y = others.find((axis) => axis.kind === "whole") ?? others[0] ?? null;
  const start = (axis) => (axis.kind === "real" && axis.unit !== "degree" ? (axis.values.length - 1) >> 1 : 0);
  const at = Object.fromEntries(table.axes.map((axis) => [axis.name, start(axis)]));
  return { table, output: named(table.outputs, table.main), x, y, at, map: false, log: false, hold: false, target: "" };
}

/** The view that a fragment names, or null for the list of tables; and in words, what in it could not be shown. */
export function readView(fragment, tables) {
  const given = new URLSearchParams(fragment.replace(/^#/, ""));
  if (!given.has("table")) return { view: null, losses: [] };
  const candidates = tables.filter((table) => table.name === given.get("table"));
  const table = candidates.find(({ version }) => version === given.get("version")) ?? candidates[0];
  if (!table) return { view: null, losses: [`This page has no table named ${given.get("table")}.`] };

  const [view, losses] = [firstView(table), []];
  if ((given.get("version") ?? table.version) !== table.version) {
    losses.push(`The link was made with another version of ${table.name}, so its numbers may have changed.`);
  }
  for (const [key, choices] of Object.entries({ output: table.quantities, x: table.free, y: table.free })) {
    const name = given.get(key);
    if (named(choices, name)) view[key] = named(choices, name);
    else if (key === "y" && name === "") view.y = null;
    else if (name) losses.push(`The link plots ${name}, which this table cannot.`);
  }
  if (view.y === view.x) view.y = table.free.find((axis) => axis !== view.x) ?? null;
  for (const key of SWITCHES) view[key] = given.get(key) === "1";
  view.target = given.get("target") ?? "";

  for (const [key, text] of given) {
    if (!key.startsWith("at.")) continue;
    const name = key.slice(3);
    const axis = named([...table.axes, ...table.fixed], name);
    const wanted = axis?.kind === "text" ? text : typedNumber(text);
    const exact = axis ? axis.values.indexOf(wanted) : -1;
    if (name in view.at && axis) {
      view.at[name] = exact >= 0 ? exact : Number.isFinite(wanted) ? nearest(axis.values, wanted) : view.at[name];
    }
    const instead = axis ? `Showing ${valueLabel(axis, view.at[name] ?? 0)}.` : "";
    if (exact < 0) losses.push(`The link has ${name} = ${text}, which is not on this page. ${instead}`);
  }
  return { view, losses };
}

export const tableLink = ({ name, version }) => `#${new URLSearchParams({ table: name, version })}`;

/** It holds values, not indices, so that a link outlives a change to the grid. */
export function viewLink(view) {
  const fields = new URLSearchParams({ output: view.output.name, x: view.x?.name ?? "", y: view.y?.name ?? "" });
  for (const { name, values } of view.table.free) fields.set(`at.${name}`, values[view.at[name]]);
  for (const key of SWITCHES) if (view[key]) fields.set(key, "1");
  if (view.target) fields.set("target", view.target);
  return `${tableLink(view.table)}&${fields}`;
}
