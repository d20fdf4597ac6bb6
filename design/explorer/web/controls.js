// The choices of what to plot, and a slider for each axis. They are made once for a table, so that focus stays put.

import { byId, fill, html, terms } from "./dom.js";
import { valueLabel } from "./numbers.js";
import { named } from "./table.js";

const option = (value, text = value) => html("option", { value }, text);

function choice(id, label, options, chosen) {
  const select = html("select", { id, onchange: () => chosen(select.value) }, options);
  return html("div", { class: "choice" }, html("label", { for: id }, label), select);
}

function toggle(id, label, title, change) {
  const onchange = (event) => change({ [id]: event.target.checked });
  return html("label", { title }, html("input", { id, type: "checkbox", onchange }), label);
}

function choices(view, change) {
  const { quantities, free } = view.table;
  const axes = () => free.map(({ name }) => option(name));
  const outputs = quantities.map(({ name, meaning }) => option(name, `${name}: ${meaning}`));
  // Taking the other role's axis swaps the two.
  const plotAs = (role, other) => (name) => {
    const axis = named(free, name) ?? null;
    const spare = view[role] ?? (other === "x" ? free.find((each) => each !== axis) : null);
    change({ [role]: axis, [other]: view[other] === axis ? spare : view[other] });
  };
  const kinds = [option("curves"), option("map")];
  const showAs = (kind) => change({ map: kind === "map", y: view.y ?? free.find((axis) => axis !== view.x) });
  return [
    choice("output", "Output", outputs, (name) => change({ output: named(quantities, name), target: "" })),
    free.length > 0 && choice("x", "Along", axes(), plotAs("x", "y")),
    free.length > 1 && [
      choice("y", "For each", [option("", "(none)"), axes()], plotAs("y", "x")),
      choice("kind", "Show as", kinds, showAs),
    ],
    free.length > 0 &&
      html("div", { class: "switches" }, [
        toggle("log", "Log scale", "Show the output on a logarithmic scale", change),
        toggle("hold", "Hold scale", "Keep the range of the whole table while the sliders move", change),
      ]),
  ];
}

function slider(axis, view, change) {
  const id = `at-${axis.name}`;
  const oninput = (event) => change({ at: { ...view.at, [axis.name]: Number(event.target.value) } });
  const label = html("label", { for: id, title: axis.meaning }, axis.name, html("span", { class: "muted" }));
  const isText = axis.kind === "text";
  return html("div", { class: "slider" }, html("div", {}, label, !isText && html("output", { for: id })), [
    isText
      ? html("select", { id, oninput }, axis.values.map((_, i) => option(i, valueLabel(axis, i, 60))))
      : html("input", { id, type: "range", min: 0, max: axis.values.length - 1, oninput }),
  ]);
}

export function makeControls(view, change) {
  const { free, constants } = view.table;
  fill(byId("choices"), choices(view, change));
  fill(byId("sliders"), free.map((axis) => slider(axis, view, change)), [
    terms(constants.map((axis) => [axis.name, valueLabel(axis, 0, 60)])),
  ]);
}

export function updateControls(view) {
  const { output, x, y, at } = view;
  const set = (id, fields) => Object.assign(byId(id) ?? {}, fields);
  const values = { output: output.name, x: x?.name, y: y?.name ?? "", kind: view.map && y ? "map" : "curves" };
  for (const [id, value] of Object.entries(values)) set(id, { value });
  for (const id of ["log", "hold"]) set(id, { checked: view[id] });
  for (const axis of view.table.free) {
    const input = set(`at-${axis.name}`, { value: at[axis.name] });
    fill(input.parentNode.querySelector("span"), (axis === x || axis === y) && " (plotted)");
    if (axis.kind === "text") continue;
    input.setAttribute("aria-valuetext", valueLabel(axis, at[axis.name]));
    fill(input.parentNode.querySelector("output"), valueLabel(axis, at[axis.name]));
  }
}
