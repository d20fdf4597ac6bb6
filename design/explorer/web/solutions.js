// The panel that lists the geometries at which the slice meets the target.

import { byId, fill, html, remark } from "./dom.js";
import { heading, plusMinus, shown, valueLabel, withUnit } from "./numbers.js";
import { outputRange } from "./scales.js";

const MOST_ROWS = 300;

export function solutionInWords({ value, uncertainty, between, isFlat }, { values }) {
  if (between) return `${isFlat ? "anywhere from" : "between"} ${shown(between[0])} ${isFlat ? "to" : "and"} ${shown(between[1])}`;
  return uncertainty < values.at(-1) - values[0] ? plusMinus(value, uncertainty) : `not determined (near ${shown(value, 2)})`;
}

function solutionTable({ x, y }, solutions, draw) {
  const row = (solution) =>
    html("tr", {}, [
      y && html("td", {}, valueLabel(y, solution.row)),
      html("td", {}, html("data", { value: solution.value }, solutionInWords(solution, x))),
      html("td", {}, solution.status),
      html("td", {}, !solution.between && html("button", { onclick: () => draw(solution) }, "Draw")),
    ]);
  const titles = [y?.name, heading(x), "status", "cell"].filter(Boolean).map((text) => html("th", {}, text));
  const body = html("tbody", {}, solutions.slice(0, MOST_ROWS).map(row));
  return html("div", { class: "rows" }, html("table", {}, html("thead", {}, html("tr", {}, titles)), body));
}

function answer(view, lines, { obstacle, target, solutions }, draw) {
  if (obstacle) return remark(obstacle);
  const { table, output, x } = view;
  const range = outputRange({ output }, lines);
  const span = range && withUnit(range.map((end) => shown(end, 5)).join(" to "), output.unit);
  const reach = `In this slice ${output.name} ${range ? `lies within ${span}` : "has no values"}.`;
  if (!view.target.trim()) return remark(`Type a value to see each ${x.name} that gives it. ${reach}`);
  if (Number.isNaN(target)) return html("p", { class: "wrong" }, "Type a plain number with a decimal point, like 1.3.");
  const covered = output.name === table.main ? "the solver's error and the interpolation's" : "the interpolation alone";
  return [
    solutions.length ? solutionTable(view, solutions, draw) : html("p", {}, `No ${x.name} on this page gives it. ${reach}`),
    solutions.length > MOST_ROWS && remark(`These are the first ${MOST_ROWS} of ${solutions.length}.`),
    x.thinned
      ? remark(`${x.name} is thinned, so solutions are only bracketed, and some may be missed. The find command has all.`)
      : solutions.length > 0 && remark(`± is an estimate of ${covered}.`),
  ];
}

export function showSolutions(view, lines, search, draw) {
  fill(byId("target-label"), `Target ${heading(view.output)}`);
  const input = byId("target");
  if (input.value !== view.target) input.value = view.target;
  input.disabled = Boolean(search.obstacle);
  fill(byId("solutions"), answer(view, lines, search, draw));
}
