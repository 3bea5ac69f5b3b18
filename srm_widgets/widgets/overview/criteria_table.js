// A study's exit criteria, each with its figure now and its chance on the day.

import { NO_MATHS, button, follow, h } from "../parts/dom.js";

function render({ model, el }) {
  function row([words, now, chance, isHardest]) {
    const act = (action) => () => model.send({ do: action, words });
    const hardest =
      isHardest && h("span", { class: "srm-hardest", title: "It holds the release back most" }, "hardest");
    return h(
      "tr",
      { key: words, "aria-selected": String(words === model.get("edited")) },
      h("td", {}, button(words, "Change this criterion", act("edit")), hardest),
      h("td", {}, now),
      h("td", {}, chance),
      h("td", {}, button("×", "Remove this criterion", act("remove"), { "aria-label": `Remove: ${words}` })),
    );
  }

  follow({ model, el }, () => {
    const head = h(
      "tr",
      {},
      ["Criterion", "Now", "Chance", ""].map((words, key) => h("th", { key }, words)),
    );
    const rows = model.get("rows").map(row);
    return [
      rows.length > 0 && h("table", { class: `srm-table ${NO_MATHS}` }, h("thead", {}, head), h("tbody", {}, rows)),
    ];
  });
}

export default { render };
