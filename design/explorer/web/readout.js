// Every output at the marked point, with its error and status.

import { byId, fill, html, terms } from "./dom.js";
import { statusMeaning } from "./marks.js";
import { shown, withUnit } from "./numbers.js";
import { named } from "./table.js";

export function showReadout({ table, output, at }) {
  const reading = ({ name, unit, grid }) => {
    const value = grid.get(at);
    const text = Number.isNaN(value) ? shown(value) : withUnit(shown(value, name === "error" ? 2 : 7), unit);
    return html("data", { value, title: value, "data-name": name }, text);
  };
  const [status, error] = [table.status(at), named(table.outputs, "error")];
  const first = output === error ? named(table.outputs, table.main) : output;
  const others = table.quantities.filter((other) => other !== first && other !== error);
  const state = html("data", { value: status, "data-name": "status", class: status !== "ok" && "wrong" }, status);
  fill(byId("readout"), [
    html("div", { class: "headline" }, html("span", { title: first.meaning }, first.name), reading(first)),
    terms([
      ["error", [reading(error), error.grid.get(at) >= 0 && ` × ${table.main}`], error.meaning],
      ["status", [state, status !== "ok" && `: ${statusMeaning(status, table)}`]],
    ]),
    others.length > 0 && terms(others.map((other) => [other.name, reading(other), other.meaning])),
  ]);
}
