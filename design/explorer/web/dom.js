// Make elements. Text only ever enters the page as text nodes, so nothing in a table can become markup.

function filled(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    else if (value !== false && value !== undefined) element.setAttribute(name, value === true ? "" : value);
  }
  return fill(element, children);
}

/** Replaces an element's children. Lists are flattened, and whatever is false or empty is skipped. */
export function fill(element, ...children) {
  element.replaceChildren();
  for (const child of children.flat(Infinity)) if (child) element.append(child);
  return element;
}

export const html = (tag, attributes, ...children) => filled(document.createElement(tag), attributes, children);

export const svg = (tag, attributes, ...children) =>
  filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

export const byId = (id) => document.getElementById(id);

export const caption = (x, y, text, anchor = "middle", attributes = {}) =>
  svg("text", { x, y, "text-anchor": anchor, ...attributes }, text);

export const box = (x, y, width, height, attributes) => svg("rect", { x, y, width, height, ...attributes });

export const polyline = (points) =>
  points.map(([x, y], i) => `${i ? "L" : "M"}${x.toFixed(2)} ${y.toFixed(2)}`).join("");

/** A list of [term, description, tooltip]. */
export const terms = (rows) =>
  html("dl", {}, rows.map(([term, text, title]) => [html("dt", { title }, term), html("dd", {}, text)]));

/** A number that is broken over two lines, as after the "e-" of its exponent, reads as another. */
export const unbroken = (text) => html("span", { class: "unbroken" }, text);

export const separated = (parts, separator) => parts.filter(Boolean).map((part, i) => [i > 0 && separator, part]);

export const remark = (text) => html("p", { class: "muted" }, text);

export const notice = (text) => html("p", { class: "notice" }, text);
