// A small table of text boxes. Rows that are filled in go to Python after each edit; the others wait here.

import { add, h } from "../parts/dom.js";

const HEADERS = ["After failure", "Size", "Developed"];
const HINTS = [
  "The number of failures seen when this size took effect",
  "The size of the whole program, in any unit. You can paste rows from a spreadsheet",
  "The part of it that is new or changed code, if that is not all of it",
];

function render({ model, el }) {
  const root = add(el, "div", { class: "srm-sizes" });
  const header = add(root, "header", {}, h("span", {}, "Program size"));
  const more = add(header, "button", { title: "Add a row for a change of size" }, "+ Add a change");
  const table = add(add(root, "div", { class: "srm-scroll" }), "table");
  const head = add(add(table, "thead"), "tr");
  for (const text of [...HEADERS, ""]) add(head, "th", {}, text);
  const body = add(table, "tbody");

  const boxes = (row) => [...row.querySelectorAll("input")];
  const texts = (row) => boxes(row).map((box) => box.value.trim());
  const filled = ([after, size]) => after && size;
  const complete = () => [...body.rows].map(texts).filter(filled);
  const sent = new Set();
  const send = () => {
    const rows = complete().sort((a, b) => a[0] - b[0]);
    sent.add(JSON.stringify(rows));
    model.send({ rows });
  };

  function addRow(values = ["", "", ""]) {
    const row = add(body, "tr");
    const first = body.rows.length === 1;
    values.forEach((value, column) => {
      const box = add(add(row, "td"), "input", { value, title: HINTS[column], "aria-label": HEADERS[column] });
      Object.assign(box, {
        disabled: first && column === 0,
        required: column < 2,
        placeholder: column === 2 ? "same" : "",
      });
    });
    const last = add(row, "td");
    if (!first) {
      const remove = add(last, "button", { title: "Remove this row", "aria-label": "Remove this row" }, "×");
      remove.addEventListener("click", () => {
        row.remove();
        send();
      });
    }
    return row;
  }

  body.addEventListener("change", send);
  // In a notebook, Enter raises no change event.
  body.addEventListener("keydown", (event) => event.key === "Enter" && event.target.matches("input") && send());
  body.addEventListener("paste", (event) => {
    const text = event.clipboardData.getData("text").trim();
    if (!/[\t\n]/.test(text)) return;
    event.preventDefault();
    const lines = text.split(/\r?\n/).map((line) => line.split("\t"));
    const top = event.target.closest("tr").sectionRowIndex;
    // A block of all three columns, or one that begins with the starting row, goes in from the first column.
    const left = lines[0].length === 3 || lines[0][0] === "0" ? 0 : event.target.closest("td").cellIndex;
    lines.forEach((cells, down) => {
      const row = boxes(body.rows[top + down] ?? addRow()).slice(left);
      for (const [across, box] of row.entries()) box.value = cells[across] ?? box.value;
    });
    send();
  });
  more.addEventListener("click", () => boxes(addRow())[0].focus());

  const show = () => {
    // Python's echo of an edit must not take the cursor, or a half-typed row, away.
    if (sent.delete(JSON.stringify(model.get("rows")))) return;
    sent.clear();
    body.replaceChildren();
    for (const values of model.get("rows")) addRow(values);
  };
  model.on("change:rows", show);
  show();
}

export default { render };
