// Controls drawn from a list of fields. A control that stays from one list to the next keeps its focus.

import { BUTTON, NO_MATHS, button, follow, h, labelled, menu } from "./dom.js";

function checks({ key, label, hint, options, value }, send) {
  const onchange = (event) => send([...event.currentTarget.querySelectorAll(":checked")].map((box) => box.value));
  const row = ([name, text]) =>
    h("label", { key: name }, h("input", { type: "checkbox", value: name, checked: value.includes(name) }), text);
  return h("fieldset", { key, class: "srm-checks", title: hint, onchange }, h("legend", {}, label), options.map(row));
}

function radios({ key, label, hint, options, value }, send) {
  const onchange = (event) => send(event.target.value);
  const one = ([name, text]) =>
    h("label", { key: name }, h("input", { type: "radio", name: "one", value: name, checked: name === value }), text);
  const props = { key, class: "srm-radios", role: "radiogroup", "aria-label": label, title: hint, onchange };
  // In a form of their own, the buttons are a group apart from those of any other row or view.
  return h("form", { ...props, onsubmit: (event) => event.preventDefault() }, h("span", {}, label), options.map(one));
}

function render({ model, el }) {
  const typed = new Map(); // text that has yet to be sent, by its field's key

  function textBox({ key, value, placeholder }, send) {
    const oninput = (event) => {
      typed.set(key, event.target.value);
      draw();
    };
    const onblur = (event) => {
      if (typed.delete(key)) send(event.target.value);
    };
    // In a notebook, Enter raises no change event.
    const onkeydown = (event) => {
      if (event.key === "Enter") onblur(event);
    };
    const props = { type: "text", spellcheck: "false", placeholder, oninput, onblur, onkeydown };
    return h("input", { ...props, value: typed.get(key) ?? value });
  }

  function view(field) {
    const { key, type, label, hint } = field;
    const send = (value) => model.send({ key, value });
    if (type === "button") return button(label, hint, () => send(""), { key, class: BUTTON });
    if (type === "checks") return checks(field, send);
    if (type === "radios") return radios(field, send);
    const control = type === "text" ? textBox(field, send) : menu(field.options, field.value, send);
    return labelled(label, hint, control, { key, class: "srm-field" });
  }

  const draw = follow({ model, el }, () => [
    h("div", { class: `srm-fields ${NO_MATHS}` }, model.get("fields").map(view)),
  ]);
  model.on("msg:custom", draw);
}

export default { render };
