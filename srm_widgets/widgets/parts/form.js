// Controls drawn from a list of fields. A control that stays from one list to the next keeps its focus.

const element = (tag, properties) => Object.assign(document.createElement(tag), properties);

function control(tag, properties, event, handler) {
  const made = element(tag, properties);
  made.dataset.lmSuppressShortcuts = "true";
  made.addEventListener(event, handler);
  return made;
}

function labelled(input, update) {
  const caption = element("span");
  const root = element("label", { className: "srm-field" });
  root.append(caption, input);
  return {
    root,
    update(field) {
      caption.textContent = input.ariaLabel = field.label;
      update(field);
    },
  };
}

const MAKERS = {
  text(send) {
    let typing = false;
    const commit = () => {
      if (typing) send(input.value);
      typing = false;
    };
    const input = control("input", { type: "text", spellcheck: false }, "input", () => (typing = true));
    input.addEventListener("blur", commit);
    // In a notebook, Enter raises no change event.
    input.addEventListener("keydown", (event) => event.key === "Enter" && commit());
    return labelled(input, (field) => {
      input.placeholder = field.placeholder ?? "";
      if (!typing) input.value = field.value;
    });
  },
  select(send) {
    const select = control("select", {}, "change", () => send(select.value));
    return labelled(select, (field) => {
      select.replaceChildren(...field.options.map(([value, label]) => new Option(label, value)));
      select.value = field.value;
    });
  },
  checks(send) {
    const root = element("fieldset", { className: "srm-checks" });
    const boxes = () => [...root.querySelectorAll("input")];
    const tell = () => send(boxes().flatMap((box) => (box.checked ? [box.value] : [])));
    let offered = "";
    const update = (field) => {
      if (offered !== JSON.stringify([field.label, field.options])) {
        offered = JSON.stringify([field.label, field.options]);
        const rows = field.options.map(([value, text]) => {
          const label = element("label");
          label.append(control("input", { type: "checkbox", value }, "change", tell), text);
          return label;
        });
        root.replaceChildren(element("legend", { textContent: field.label }), ...rows);
      }
      for (const box of boxes()) box.checked = field.value.includes(box.value);
    };
    return { root, update };
  },
  button(send) {
    const className = "jupyter-widgets jupyter-button widget-button srm-button";
    const root = control("button", { className }, "click", () => send(""));
    return { root, update: (field) => (root.textContent = field.label) };
  },
};

function render({ model, el }) {
  const form = element("div", { className: "srm-form tex2jax_ignore mathjax_ignore" });
  el.append(form);
  let made = new Map();

  const show = () => {
    const next = new Map();
    for (const field of model.get("fields")) {
      const send = (value) => model.send({ key: field.key, value });
      const part = made.get(field.key) ?? MAKERS[field.type](send);
      part.root.title = field.hint;
      part.update(field);
      next.set(field.key, part);
    }
    for (const [key, part] of made) if (!next.has(key)) part.root.remove();
    [...next.values()].forEach(({ root }, index) => {
      if (form.children[index] !== root) form.insertBefore(root, form.children[index] ?? null);
    });
    made = next;
  };
  model.on("change:fields", show);
  model.on("msg:custom", show);
  show();
}

export default { render };
