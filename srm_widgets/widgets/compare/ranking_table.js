// A table that sorts by any column. Clicking a row chooses it; ticking its box lays it over the plot.

import { NO_MATHS, button, follow, h } from "../parts/dom.js";

const MODEL = { heading: "Model", hint: "Click a row to show that model" };

function render({ model, el }) {
  let sorting = { column: 0, sign: 1 };

  const order = (a, b) => {
    const [one, other] = [a, b].map((row) => (sorting.column < 0 ? row.title : row.keys[sorting.column]));
    if (one === null || other === null) return (one === null) - (other === null);
    return sorting.sign * (one < other ? -1 : one > other ? 1 : 0);
  };

  function header({ heading, hint }, column) {
    const sort = () => {
      sorting = { column, sign: column === sorting.column ? -sorting.sign : 1 };
      draw();
    };
    const direction = column === sorting.column && (sorting.sign > 0 ? "ascending" : "descending");
    return h("th", { "aria-sort": direction }, button(heading, `${hint}. Click to sort`, sort));
  }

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
    const head = h("thead", {}, h("tr", {}, plot, header(MODEL, -1), model.get("columns").map(header)));
    const body = h("tbody", {}, [...model.get("rows")].sort(order).map(row));
    return [h("div", { class: `srm-ranking ${NO_MATHS}` }, h("table", {}, head, body))];
  });
}

export default { render };
