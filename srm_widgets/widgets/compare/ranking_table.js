// A table that sorts by any column. Clicking a row chooses it; ticking its box lays it over the plot.

function add(parent, tag, properties = {}) {
  return parent.appendChild(Object.assign(document.createElement(tag), properties));
}

function render({ model, el }) {
  const frame = add(el, "div", { className: "srm-ranking tex2jax_ignore mathjax_ignore" });
  let sorting = { column: 0, sign: 1 };
  const quiet = (control) => (control.dataset.lmSuppressShortcuts = "true");

  const order = (a, b) => {
    const [one, other] = [a, b].map((row) => (sorting.column < 0 ? row.title : row.keys[sorting.column]));
    if (one === null || other === null) return (one === null) - (other === null);
    return sorting.sign * (one < other ? -1 : one > other ? 1 : 0);
  };

  function mark() {
    for (const row of frame.querySelectorAll("tbody tr")) {
      const chosen = row.dataset.name === model.get("chosen");
      row.ariaSelected = String(chosen);
      Object.assign(row.querySelector("input"), {
        checked: chosen || model.get("ticked").includes(row.dataset.name),
        disabled: chosen,
      });
    }
  }

  function draw() {
    const table = document.createElement("table");
    const head = add(add(table, "thead"), "tr");
    add(head, "th", { textContent: "Plot", title: "Tick a model to lay it over the plot" });
    [{ heading: "Model", hint: "Click a row to show that model" }, ...model.get("columns")].forEach((each, index) => {
      const column = index - 1;
      const cell = add(head, "th");
      if (column === sorting.column) cell.ariaSort = sorting.sign > 0 ? "ascending" : "descending";
      const sort = add(cell, "button", { textContent: each.heading, title: `${each.hint}. Click to sort` });
      quiet(sort);
      sort.addEventListener("click", () => {
        sorting = { column, sign: column === sorting.column ? -sorting.sign : 1 };
        draw();
        frame.querySelectorAll("th button")[index].focus();
      });
    });
    const body = add(table, "tbody");
    for (const { name, title, hint, colour, cells, keys } of [...model.get("rows")].sort(order)) {
      const row = add(body, "tr", { title: hint, className: keys[0] === null ? "srm-unranked" : "" });
      row.dataset.name = name;
      const box = add(add(row, "td"), "input", { type: "checkbox", ariaLabel: `Plot ${title}` });
      box.style.accentColor = colour;
      quiet(box);
      quiet(add(add(row, "td"), "button", { textContent: title }));
      for (const textContent of cells) add(row, "td", { textContent });
      row.addEventListener("click", (event) => model.send({ name, tick: event.target === box }));
    }
    frame.replaceChildren(table);
    mark();
  }

  for (const name of ["rows", "columns"]) model.on(`change:${name}`, draw);
  for (const name of ["chosen", "ticked"]) model.on(`change:${name}`, mark);
  draw();
}

export default { render };
