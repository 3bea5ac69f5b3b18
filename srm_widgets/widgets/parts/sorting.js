// Sorts a table by the column whose heading was last clicked. Until then the rows stay as they came.

import { button, h } from "./dom.js";

export function sorter(redraw) {
  let [column, sign] = [null, 1];

  function header({ heading, hint }, index) {
    const sort = () => {
      [column, sign] = [index, index === column ? -sign : 1];
      redraw();
    };
    const direction = index === column && (sign > 0 ? "ascending" : "descending");
    return h("th", { "aria-sort": direction }, button(heading, `${hint}. Click to sort`, sort));
  }

  // `key` gives a row's value in a column. A row without one goes last.
  function sorted(rows, key) {
    const order = (a, b) => {
      const [one, other] = [a, b].map((row) => key(row, column) ?? null);
      if (one === null || other === null) return (one === null) - (other === null);
      return sign * (typeof one === "string" ? one.localeCompare(other, "en", { numeric: true }) : one - other);
    };
    return column === null ? rows : [...rows].sort(order);
  }

  return { header, sorted };
}
