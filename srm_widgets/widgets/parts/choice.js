// A labelled <select> whose options come in groups.

import { follow, h, labelled } from "./dom.js";

function render({ model, el }) {
  const onchange = (event) => {
    model.set("value", event.target.value);
    model.save_changes();
  };
  const option = ({ value, label, hint }) => h("option", { key: value, value, title: hint }, label);

  follow({ model, el }, () => {
    const [options, placeholder] = [model.get("options"), model.get("placeholder")];
    const groups = [...new Set(options.map((each) => each.group))].map((label) =>
      h("optgroup", { key: label, label }, options.filter((each) => each.group === label).map(option)),
    );
    const blank = placeholder && option({ value: "", label: placeholder });
    const select = h("select", { value: model.get("value"), onchange }, blank, groups);
    return [labelled(model.get("label"), model.get("hint"), select, { class: "srm-choice" })];
  });
}

export default { render };
