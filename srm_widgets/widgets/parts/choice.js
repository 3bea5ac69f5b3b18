// A labelled <select> whose options come in groups.

function render({ model, el }) {
  const label = document.createElement("label");
  const caption = document.createElement("span");
  const select = document.createElement("select");
  label.className = model.get("rows") > 1 ? "srm-choice srm-list" : "srm-choice";
  label.title = model.get("hint");
  caption.textContent = model.get("label");
  select.size = model.get("rows");
  select.dataset.lmSuppressShortcuts = "true";
  label.append(caption, select);
  el.append(label);

  const showValue = () => {
    select.value = model.get("value");
  };
  const showOptions = () => {
    const groups = new Map();
    for (const { group, value, label, hint } of model.get("options")) {
      if (!groups.has(group)) groups.set(group, Object.assign(document.createElement("optgroup"), { label: group }));
      groups.get(group).append(Object.assign(new Option(label, value), { title: hint }));
    }
    const placeholder = model.get("placeholder");
    select.replaceChildren(...(placeholder ? [new Option(placeholder, "")] : []), ...groups.values());
    showValue();
  };

  select.addEventListener("change", () => {
    model.set("value", select.value);
    model.save_changes();
  });
  model.on("change:options", showOptions);
  model.on("change:value", showValue);
  showOptions();
}

export default { render };
