// What a table covers, its version and its accuracy: on its card in the list, and round its plot.

import { byId, fill, html, notice, remark, separated, terms, unbroken } from "./dom.js";
import { counted, shown, valueLabel, withUnit } from "./numbers.js";
import { tableLink } from "./view.js";

const product = (numbers) => numbers.reduce((a, b) => a * b, 1);

function extent(axis) {
  const { values, stored, unit, kind } = axis;
  const count = `${counted(stored)} values${axis.thinned ? `, ${counted(values.length)} of them here` : ""}`;
  if (kind === "text") {
    return values.length > 8 || axis.thinned ? count : values.map((_, i) => valueLabel(axis, i)).join(", ");
  }
  if (stored <= 4 && !axis.thinned) return withUnit(values.map((value) => shown(value)).join(", "), unit);
  return `${withUnit(`${shown(values[0])} to ${shown(values.at(-1))}`, unit)}; ${count}`;
}

function accuracy({ largestError, tolerance, main, statuses: { not_converged: misses } }) {
  return [
    largestError > 0 && [`largest relative error of ${main} `, unbroken(largestError.toExponential(1)), "; "],
    unbroken(`tolerance ${tolerance.toExponential()}`),
    misses > 0 && `, which ${counted(misses)} ${misses > 1 ? "points miss" : "point misses"}`,
  ];
}

const listed = (texts) => separated(texts.map(unbroken), ", ");

const factList = (table) =>
  terms([
    ...table.free.map((axis) => [axis.name, extent(axis), axis.meaning]),
    ["fixed", listed(table.constants.map((axis) => `${axis.name} ${valueLabel(axis, 0, 16)}`))],
    ["points", listed(Object.entries(table.statuses).map(([status, count]) => `${counted(count)} ${status}`))],
    ["accuracy", accuracy(table)],
    ["version", table.version],
  ]);

function thinningNotice({ axes }, maxMb) {
  const thinned = axes.filter((axis) => axis.thinned);
  if (!thinned.length) return null;
  const [kept, all] = [axes.map((axis) => axis.values.length), axes.map((axis) => axis.stored)].map(product);
  const which = thinned.map((axis) => `${axis.name}: ${counted(axis.values.length)} of ${counted(axis.stored)}`);
  return notice(
    `Thinned to ${counted(kept)} of its ${counted(all)} points (${which.join("; ")}), to keep the page within ` +
      `${maxMb} MB. The values shown are the table's own, but a narrow feature may lie between them.`,
  );
}

export function showOverview(tables, maxMb) {
  const card = (table) =>
    html("article", { class: "panel" }, [
      html("h2", {}, html("a", { href: tableLink(table) }, table.name)),
      remark(separated([table.solver, table.description], " · ")),
      factList(table),
      thinningNotice(table, maxMb),
    ]);
  fill(byId("cards"), tables.map(card));
}

export function showFacts(table, maxMb) {
  fill(byId("heading"), [
    html("h1", { tabindex: -1 }, table.name),
    remark(separated([table.description, table.solver, accuracy(table)], " · ")),
    thinningNotice(table, maxMb),
  ]);
  fill(byId("facts"), factList(table));
}
