// Where the slice meets a target. A solution has its `row` and `status`, and either a `value` with its
// `uncertainty`, or only the two values that it lies `between`.

import { interpolate, zerosOf } from "./cubic.js";
import { typedNumber } from "./numbers.js";
import { kindOf } from "./table.js";

const WINDOW = [-2, -1, 0, 1, 2, 3];

function inInterval({ table, output, x }, line, nodes, i, target) {
  const { values, statuses, errors } = line;
  const between = [x.values[i], x.values[i + 1]];
  const slack = 1e-12 * Math.max(Math.abs(values[i]), Math.abs(values[i + 1]));
  const [before, after] = [values[i] - target, values[i + 1] - target];
  // The points that were dropped may bend the curve in any way, so a cubic through the rest proves nothing.
  if (x.thinned) return before * after <= 0 ? [{ between }] : [];

  // No cubic overshoots its points so far, and a large slice would be slow to answer each key.
  const around = values.slice(Math.max(i - 2, 0), i + 4);
  if (Math.abs(before) > slack + 1000 * (Math.max(...around) - Math.min(...around))) return [];

  const isUsable = (k) => output.axes.length < table.axes.length || kindOf(statuses[k]) === kindOf(statuses[i]);
  const near = [nodes, values].map((all) => WINDOW.map((k) => (isUsable(i + k) ? (all[i + k] ?? NaN) : NaN)));
  const step = nodes[i + 1] - nodes[i];
  const cubic = (share) => interpolate(nodes[i] + share * step, ...near);
  const miss = (share) => cubic(share).value - target;
  if ([0, 0.3, 0.7, 1].every((share) => Math.abs(miss(share)) <= slack)) return [{ between, isFlat: true }];
  return zerosOf(miss, slack).map(([share, slope]) => {
    const value = x.log ? Math.exp(nodes[i] + share * step) : nodes[i] + share * step;
    const solved = (Math.max(errors[i], errors[i + 1]) || 0) * Math.abs(target);
    const error = solved + 4 * share * (1 - share) * cubic(0.5).error;
    return { value, place: i + share, uncertainty: Math.abs((error / slope) * step * (x.log ? value : 1)) };
  });
}

function alongLine(view, line, nodes, target) {
  const found = [];
  line.joined.forEach((isJoined, i) => {
    if (!isJoined) return;
    const status = line.statuses[line.statuses[i] === "ok" ? i + 1 : i];
    for (const solution of inInterval(view, line, nodes, i, target)) {
      const last = found.at(-1);
      const isSame = solution.between && last?.between && (last.isFlat || line.values[i] === target);
      if (isSame && last.between[1] === solution.between[0]) {
        last.between[1] = solution.between[1];
      } else if (!(Math.abs(solution.place - last?.place) < 1e-5)) {
        found.push({ ...solution, status, row: line.row, at: line.at }); // one on a node is met from both sides
      }
    }
  });
  return found;
}

function obstacleTo({ output, x }) {
  if (!x) return "A single point has nothing to vary.";
  if (output.name === "error") return "The error cannot be a target. Choose another output.";
  if (output.kind !== "smooth") return `${output.name} jumps, so it has no solutions to find.`;
  if (x.kind !== "real") return `${x.name} has nothing between its values. Plot along an axis of numbers.`;
  return output.axes.includes(x.name) ? null : `${output.name} does not depend on ${x.name}. Plot along another axis.`;
}

export function searchOf(view, lines) {
  const obstacle = obstacleTo(view);
  const target = obstacle ? NaN : typedNumber(view.target);
  if (Number.isNaN(target)) return { obstacle, target, solutions: [] };
  const nodes = view.x.log ? view.x.values.map(Math.log) : view.x.values;
  return { obstacle, target, solutions: lines.flatMap((line) => alongLine(view, line, nodes, target)) };
}
