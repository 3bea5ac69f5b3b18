// A box to search with. Enter sends the words too, since the kernel may not yet have heard the last of them.

import { add, h } from "../parts/dom.js";

function render({ model, el }) {
  const search = (event, takeFirst) => model.send({ words: event.target.value, takeFirst });
  const box = h("input", {
    type: "text",
    "aria-label": "Find",
    placeholder: "JM, Gompertz, S-shaped…",
    spellcheck: "false",
    oninput: (event) => search(event, false),
    onkeydown: (event) => {
      if (event.key === "Enter" && !event.isComposing) search(event, true);
    },
  });
  const title = "Find a model by a name or a word. Enter takes the first match";
  const input = add(el, "label", { class: "srm-choice", title }, h("span", {}, "Find"), box).lastChild;

  // A model has been chosen. Its button is about to go, and must not take the focus with it.
  model.on("msg:custom", () => {
    input.value = "";
    if (el.parentElement?.matches(":focus-within")) input.focus();
  });
}

export default { render };
