// A table that sorts by any column. Clicking a row chooses it; ticking its box lays it over the plot.

import { NO_MATHS, button, follow, h } from "../parts/dom.js";
import { sorter } from "../parts/sorting.js";

const MODEL = { heading: "Model", hint: "Click a row to show that model" };

function render({ model, el }) {
  const sorting = sorter(() => draw());
  const key = (each, column) => (column ? each.keys[column - 1] : each.title);

  function row({ name, title, hint, cells, keys }) {
    const chosen = name === model.get("chosen");
    const colour = model.get("drawn")[name];
    const state = { checked: Boolean(colour), disabled: chosen };
    const box = h("input", {
      type: "checkbox",
      "aria-label": `Plot ${title}`,
      style: colour && `accent-color: ${colour}`,
      ...state,
    });
    const onclick = (event) => model.send({ name, tick: event.target.matches("input") });
    const props = { key: name, "data-name": name, title: hint, class: keys[0] === null && "srm-unranked", onclick };
    const contents = [box, button(title), ...cells].map((content) => h("td", {}, content));
    return h("tr", { ...props, "aria-selected": String(chosen) }, contents);
  }

  const draw = follow({ model, el }, () => {
    const plot = h("th", { title: "Tick a model to lay it over the plot" }, "Plot");
    const head = h("thead", {}, h("tr", {}, plot, [MODEL, ...model.get("columns")].map(sorting.header)));
    const body = h("tbody", {}, sorting.sorted(model.get("rows"), key).map(row));
    return [h("div", { class: `srm-sortable srm-ranking ${NO_MATHS}` }, h("table", {}, head, body))];
  });
}

export default { render };
