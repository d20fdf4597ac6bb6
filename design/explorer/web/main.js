// Keep the page, the view and the address in step.

import { showCell } from "./cell.js";
import { showCommands } from "./commands.js";
import { makeControls, updateControls } from "./controls.js";
import { downloadSlice } from "./csv.js";
import { byId, fill, html, notice } from "./dom.js";
import { showFacts, showOverview } from "./facts.js";
import { showPlot } from "./plot.js";
import { showReadout } from "./readout.js";
import { searchOf } from "./search.js";
import { showSolutions } from "./solutions.js";
import { Table, linesOf } from "./table.js";
import { readView, tableLink, viewLink } from "./view.js";

const atlas = JSON.parse(byId("data").textContent);
const tables = atlas.tables.map((entry) => new Table(entry, atlas.statuses));
let view = null;
let addressTimer;

function drawSolution(solution) {
  showCell(view, solution);
  byId("drawing").scrollIntoView({ block: "nearest" });
}

function render() {
  const lines = linesOf(view);
  const search = searchOf(view, lines);
  updateControls(view);
  showReadout(view);
  showCell(view);
  showSolutions(view, lines, search, drawSolution);
  showCommands(view, search, atlas.catalog);
  showPlot(view, lines, search, changeView);
}

/** Browsers ignore or refuse a flood of changes to the address, as from a dragged slider, so the last is repeated. */
function keepAddress(retries) {
  clearTimeout(addressTimer);
  const link = viewLink(view);
  try {
    history.replaceState(null, "", link);
  } catch {
    // tried again below
  }
  if (retries && location.hash !== link) addressTimer = setTimeout(keepAddress, 1000, retries - 1);
}

function changeView(changes) {
  Object.assign(view, changes);
  render();
  keepAddress(30);
}

function openAddress(fragment) {
  clearTimeout(addressTimer);
  const read = readView(fragment, tables);
  view = read.view;
  const faults = atlas.unreadable.map(
    (name) => `${name} is left out: it is damaged or could not be read. \`lensatlas verify\` says why.`,
  );
  fill(byId("notices"), [...faults, ...read.losses].map(notice));
  byId("overview").hidden = Boolean(view);
  byId("explorer").hidden = !view;
  byId("table").value = view ? tableLink(view.table) : "#";
  document.title = `${view ? `${view.table.name} · ` : ""}lensatlas explorer`;
  if (!view) return;
  showFacts(view.table, atlas.maxMb);
  makeControls(view, changeView);
  render();
}

const tableOption = (table) => {
  const isTwin = tables.some((other) => other !== table && other.name === table.name);
  return html("option", { value: tableLink(table) }, isTwin ? table.key : table.name);
};
fill(byId("table"), html("option", { value: "#" }, "Choose…"), tables.map(tableOption));
fill(byId("written"), `Written ${atlas.written}.`);
showOverview(tables, atlas.maxMb);
byId("table").onchange = (event) => (location.hash = event.target.value);
byId("target").oninput = (event) => changeView({ target: event.target.value });
byId("download").onclick = () => downloadSlice(view);
addEventListener("hashchange", () => {
  const wasInMain = document.querySelector("main").contains(document.activeElement);
  openAddress(location.hash);
  // The link that had the focus is now hidden.
  if (wasInMain) document.querySelector(view ? "#heading h1" : "#overview h1").focus();
});
new ResizeObserver(() => {
  const picture = byId("plot").querySelector("svg");
  const isStale = view?.x && picture?.width.baseVal.value !== byId("plot").clientWidth;
  if (isStale) requestAnimationFrame(() => view && render());
}).observe(byId("plot"));
byId("unstarted").remove();
openAddress(location.hash || (tables.length === 1 ? tableLink(tables[0]) : ""));
