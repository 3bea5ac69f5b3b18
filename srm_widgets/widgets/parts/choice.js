// A labelled <select> whose options come in groups.

import { follow, h, labelled } from "./dom.js";

// In a closed list, each arrow key or letter would choose an option at once. Here a choice may be refused, add an
// overlay or start a download, so those keys open the list instead, and nothing is chosen until Enter.
function openByKey(event) {
  const moves = /^(Arrow.*|Page.*|Home|End|\S)$/.test(event.key);
  if (!moves || event.ctrlKey || event.metaKey || event.altKey) return;
  try {
    event.target.showPicker();
    event.preventDefault();
  } catch {
    // This browser or frame does not let a script open a list, so the key does as it always does.
  }
}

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
    // The option that was just chosen may have left the list, which would leave the box empty.
    const value = options.find((each) => each.value === model.get("value"))?.value ?? "";
    const select = h("select", { value, onchange, onkeydown: openByKey }, blank, groups);
    return [labelled(model.get("label"), model.get("hint"), select, { class: "srm-choice" })];
  });
}

export default { render };
