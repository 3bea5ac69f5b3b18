// Describes elements as plain objects, and brings the page into line with them. Elements are kept where they can be,
// so that focus and half-typed text outlast a redraw. Text only ever becomes a text node or an attribute's value.

const SVG = "http://www.w3.org/2000/svg";
const FOCUSABLE = new Set(["button", "input", "select", "textarea"]);
const described = new WeakMap();

export function h(tag, props, ...children) {
  return { tag, props, children: children.flat(2).filter(Boolean) };
}

export const classes = (always, when) => [always, ...Object.keys(when).filter((name) => when[name])].join(" ");

export function patch(parent, children) {
  const identity = (child) => (child.tag ? `${child.tag} ${child.props.key ?? child.props.class ?? ""}` : "");
  const spare = new Map();
  for (const node of parent.childNodes) {
    const id = identity(described.get(node));
    spare.has(id) ? spare.get(id).push(node) : spare.set(id, [node]);
  }
  const nodes = children.map((child) => spare.get(identity(child))?.shift() ?? create(parent, child));
  for (const unused of spare.values()) for (const node of unused) node.remove();
  let next = parent.firstChild;
  nodes.forEach((node, k) => {
    if (node === next) next = next.nextSibling;
    else parent.insertBefore(node, next);
    update(node, children[k]);
  });
}

function create(parent, child) {
  if (!child.tag) return document.createTextNode("");
  const drawn = child.tag === "svg" || parent.namespaceURI === SVG;
  return drawn ? document.createElementNS(SVG, child.tag) : document.createElement(child.tag);
}

function update(node, child) {
  const before = described.get(node);
  if (before === child) return;
  described.set(node, child);
  if (!child.tag) return node.replaceData(0, node.length, child);
  patch(node, child.children);
  const [old, now] = [before?.props ?? {}, child.props];
  for (const name of Object.keys({ ...old, ...now })) {
    const value = now[name];
    if (name.startsWith("on")) node[name] = value;
    else if (name === "checked") node.checked = Boolean(value);
    else if (name === "value" && FOCUSABLE.has(child.tag)) setValue(node, old.value, value);
    else if (name === "key" || value === old[name]) continue;
    else if (value === false || value == null) node.removeAttribute(name);
    else node.setAttribute(name, value === true ? "" : value);
  }
}

function setValue(node, old, value) {
  const typing = node === document.activeElement && node.tagName !== "SELECT" && node.value !== (old ?? "");
  if (!typing && node.value !== value) node.value = value ?? "";
}

export const button = (label, title, onclick, props = {}) =>
  h("button", { type: "button", key: props["aria-label"] ?? label, title, onclick, ...props }, label);

export function labelled(label, title, control, props = {}) {
  control.props["aria-label"] = label;
  return h("label", { key: label, title, ...props }, h("span", {}, label), control);
}

// `options` is a list of [value, label].
export const menu = (options, value, choose) =>
  h(
    "select",
    { value, onchange: (event) => choose(event.target.value) },
    options.map(([key, label]) => h("option", { key, value: key }, label)),
  );

export function table(headings, rows) {
  const head = headings.map((text) => h("th", {}, text));
  return h("table", { class: "srm-table" }, h("thead", {}, h("tr", {}, head)), h("tbody", {}, rows));
}

export const cells = (...contents) => contents.map((content) => h("td", {}, content));
export const muted = (...words) => h("p", { class: "srm-muted" }, words);

// The classes of one of ipywidgets' own buttons, and those that keep MathJax off users' text.
export const BUTTON = "jupyter-widgets jupyter-button widget-button srm-button";
export const NO_MATHS = "tex2jax_ignore mathjax_ignore";

// JupyterLab swallows a line break anywhere inside a cell, so it is put in by hand.
export function breakLine(event) {
  if (event.key !== "Enter" || event.isComposing) return;
  const box = event.target;
  event.preventDefault();
  box.setRangeText("\n", box.selectionStart, box.selectionEnd, "end");
  box.dispatchEvent(new Event("input"));
}

// Draws the view now, and again at each change of the model. Gives the function that draws it.
export function follow({ model, el }, view) {
  const draw = () => patch(el, view().filter(Boolean));
  model.on("change", draw);
  draw();
  return draw;
}

// A new element, for a view that moves its elements by hand.
export function add(parent, tag, props = {}, ...children) {
  const child = h(tag, props, ...children);
  const node = parent.appendChild(create(parent, child));
  update(node, child);
  return node;
}
