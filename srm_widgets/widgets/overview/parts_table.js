// A table of a tracker's parts that sorts by any column. Clicking a row chooses it.

import { NO_MATHS, button, follow, h } from "../parts/dom.js";
import { sorter } from "../parts/sorting.js";

const [WIDTH, HEIGHT] = [96, 16];
const count = (value) => value.toLocaleString("en");

function spark(counts) {
  const [top, step] = [Math.max(...counts, 1), WIDTH / counts.length];
  const bars = counts.map((each, k) => `M${k * step} ${HEIGHT}v${(-HEIGHT * each) / top}h${step - 1}V${HEIGHT}z`);
  return h("svg", { width: WIDTH, height: HEIGHT, "aria-hidden": "true" }, h("path", { d: bars.join("") }));
}

function columns(model) {
  const lately = ({ lately: [before, last] }) => [
    count(last),
    h("span", { class: "srm-muted" }, `, after ${count(before)}`),
  ];
  const coming = ({ coming: [low, median, high] }) => [
    count(median),
    h("span", { class: "srm-muted" }, ` (${count(low)} to ${count(high)})`),
  ];
  const last = (row) => row.spark.at(-1);
  const open = ["Open", "Defects open now", (row) => row.n_open, (row) => count(row.n_open)];
  return [
    [model.get("title"), "The part", (row) => row.name, (row) => button(row.name, "Look at this alone")],
    ["Found", "Failures so far", (row) => row.failures, (row) => count(row.failures)],
    ["Over time", "Failures in equal periods, each row on its own scale", last, (row) => spark(row.spark)],
    [model.get("lately"), "In that period, and in the one before it", (row) => row.lately[1], lately],
    ...(model.get("rows")[0].n_open === null ? [] : [open]),
    [`Expected ${model.get("period")}`, "The median, and the 90% range", (row) => row.coming[1], coming],
  ].map(([heading, hint, key, cell]) => ({ heading, hint, key, cell }));
}

function render({ model, el }) {
  const sorting = sorter(() => draw());
  const draw = follow({ model, el }, () => {
    if (!model.get("rows").length) return [];
    const shown = columns(model);
    const row = (each) => {
      const props = { key: each.name, onclick: () => model.send({ by: model.get("title"), name: each.name }) };
      const cells = shown.map(({ cell }) => h("td", {}, cell(each)));
      return h("tr", { ...props, "aria-selected": String(each.name === model.get("chosen")) }, cells);
    };
    const head = h("thead", {}, h("tr", {}, shown.map(sorting.header)));
    const body = h("tbody", {}, sorting.sorted(model.get("rows"), (each, k) => shown[k]?.key(each)).map(row));
    return [h("div", { key: "table", class: `srm-sortable ${NO_MATHS}` }, h("table", {}, head, body))];
  });
}

export default { render };
