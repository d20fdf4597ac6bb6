// The shell commands that give the numbers on the page, from the same version of the table.

import { csvName } from "./csv.js";
import { byId, fill, html } from "./dom.js";

const quoted = (word) => (/^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`);

/** Lists of numbers need brackets round them to stay apart. */
const everyValue = ({ name, kind, values }) => `${name}=${kind === "text" ? `[${values}]` : values}`;

function commandsOf({ table, output, x, y, at }, { target }) {
  const held = (...plotted) =>
    table.free.filter((axis) => !plotted.includes(axis)).map(({ name, values }) => `${name}=${values[at[name]]}`);
  const thinned = [x, y].filter((axis) => axis?.thinned).map(everyValue);
  // `find` takes a first word with "=" for a target, unless it is just a table's name.
  const searched = table.name.includes("=") ? table.name : table.key;
  const wanted = [`${output.name}=${target}`, "--vary", x?.name, ...held(x, y), ...(y ? [everyValue(y)] : [])];
  return [
    ["The marked point", ["query", table.key, ...held()]],
    ["The slice, as the same CSV", ["export", table.key, ...held(x, y), ...thinned, "--out", csvName(table)]],
    ...(Number.isNaN(target) ? [] : [["The solutions; add --exact to polish them", ["find", searched, ...wanted]]]),
  ];
}

async function copy(code, button) {
  try {
    await navigator.clipboard.writeText(code.textContent);
    fill(button, "Copied");
  } catch {
    getSelection().selectAllChildren(code); // a page served over plain http has no clipboard
    fill(button, document.execCommand("copy") ? "Copied" : "Press Ctrl+C");
  }
  setTimeout(() => fill(button, "Copy"), 2000);
}

export function showCommands(view, search, catalog) {
  const blocks = commandsOf(view, search).map(([purpose, words]) => {
    const line = ["lensatlas", ...words, ...(catalog ? ["--catalog", catalog] : [])].map(quoted).join(" ");
    const code = html("code", { id: `${words[0]}-command` }, line);
    const button = html("button", { title: `Copy the ${words[0]} command`, onclick: () => copy(code, button) }, "Copy");
    return html("div", { class: "command" }, html("span", { class: "muted" }, purpose), button, code);
  });
  fill(byId("commands"), blocks);
}
