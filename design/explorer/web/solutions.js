// The panel that lists the geometries at which the slice meets the target.

import { byId, fill, html, remark } from "./dom.js";
import { heading, plusMinus, shown, valueLabel, withUnit } from "./numbers.js";
import { extremes } from "./scales.js";

const MOST_ROWS = 300;

export function solutionInWords({ value, uncertainty, between, isFlat }, { values }) {
  const [from, to] = (between ?? []).map((end) => shown(end));
  if (between) return isFlat ? `any from ${from} to ${to}` : `between ${from} and ${to}`;
  const isKnown = uncertainty < values.at(-1) - values[0];
  return isKnown ? plusMinus(value, uncertainty) : `undetermined, near ${shown(value, 2)}`;
}

function solutionTable({ x, y }, solutions, draw) {
  const row = (solution) =>
    html("tr", {}, [
      y && html("td", {}, valueLabel(y, solution.row)),
      html("td", {}, html("data", { value: solution.value }, solutionInWords(solution, x))),
      html("td", {}, solution.status),
      !x.thinned && html("td", {}, !solution.between && html("button", { onclick: () => draw(solution) }, "Draw")),
    ]);
  const titles = [y?.name, heading(x), "status", !x.thinned && "cell"].map((text) => text && html("th", {}, text));
  const body = html("tbody", {}, solutions.slice(0, MOST_ROWS).map(row));
  return html("div", { class: "rows" }, html("table", {}, html("thead", {}, html("tr", {}, titles)), body));
}

function answer(view, lines, { obstacle, target, solutions }, draw) {
  if (obstacle) return remark(obstacle);
  const { table, output, x } = view;
  const range = extremes(lines.map((line) => line.values));
  const span = range && withUnit(range.map((end) => shown(end, 5)).join(" to "), output.unit);
  const reach = range ? `The slice's points run from ${span}.` : "The slice has no values.";
  if (!view.target.trim()) return remark(`Type a value to see each ${x.name} that gives it. ${reach}`);
  if (Number.isNaN(target)) return html("p", { class: "wrong" }, "Type a plain number with a decimal point, like 1.3.");
  const borrowed = output.name === table.main ? "" : ` The solver's is known only for ${table.main}, and may be more.`;
  const precision = x.thinned
    ? `${x.name} is thinned, so solutions are only bracketed, and some may be missed. The find command has all.`
    : solutions.length > 0 && `± estimates the solver's error and the interpolation's.${borrowed}`;
  return [
    solutions.length ? solutionTable(view, solutions, draw) : html("p", {}, `No ${x.name} here gives it. ${reach}`),
    solutions.length > MOST_ROWS && remark(`These are the first ${MOST_ROWS} of ${solutions.length}.`),
    precision && remark(precision),
  ];
}

export function showSolutions(view, lines, search, draw) {
  fill(byId("target-label"), `Target ${heading(view.output)}`);
  const input = byId("target");
  if (input.value !== view.target) input.value = view.target;
  input.disabled = Boolean(search.obstacle);
  fill(byId("solutions"), answer(view, lines, search, draw));
}
