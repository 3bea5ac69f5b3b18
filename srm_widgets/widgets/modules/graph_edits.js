// Edits that Python has yet to take: the text being typed into the drawing, and the actions that are on their way.

import { h } from "../parts/dom.js";
import { NEW_WIDTH, edgeKey } from "./graph_geometry.js";

const NEW_MODULE = {
  width: NEW_WIDTH,
  label: "?",
  reliability: "",
  cost: "",
  test_cost: "",
  visit_time: "",
  value: "",
  visits: "",
  entry: null,
  exit: null,
  faults: [],
  tags: [],
};
const NEXT_FIELD = { name: "reliability", reliability: "cost" };
const RAISE = { name: -8, reliability: 9, cost: 28 };

// The scene's modules, by name, and its transitions, as they will be once these actions have been taken.
export function foreseen(scene, actions, dragged) {
  let modules = scene.modules;
  let edges = scene.edges;
  const exists = (name) => modules.some((box) => box.name === name);
  const change = (name, values) => (modules = modules.map((box) => (box.name === name ? { ...box, ...values } : box)));
  const join = (edge) => {
    if (!edges.some((each) => edgeKey(each) === edgeKey(edge)))
      edges = [...edges, { ...edge, label: "…", probability: "" }];
  };
  for (const action of dragged ? [...actions, { do: "move", ...dragged }] : actions) {
    const { name, from, to, x, y, field, text } = action;
    if (action.do === "add" && !exists(name)) {
      modules = [...modules, { ...NEW_MODULE, name, x, y }];
      if (from !== null) join({ from, to: name });
    } else if (action.do === "move") change(name, { x, y });
    else if (action.do === "connect") join({ from, to });
    else if (action.do === "entry" || action.do === "exit")
      change(name, { [action.do]: action.on ? { entry: "1", exit: "" }[action.do] : null });
    else if (action.do === "remove") {
      modules = modules.filter((box) => box.name !== name);
      edges = edges.filter((edge) => edge.from !== from || edge.to !== to);
    } else if (action.do !== "set") continue;
    else if (field === "probability") {
      edges = edges.map((edge) =>
        edgeKey(edge) === edgeKey(action) ? { ...edge, label: text || "?", probability: text } : edge,
      );
    } else if (field !== "name")
      change(name, { [field]: text, ...(field === "reliability" && { label: text || "?" }) });
    else if (text.trim() && !exists(text.trim())) {
      const renamed = (each) => (each === name ? text.trim() : each);
      change(name, { name: text.trim() });
      edges = edges.map((edge) => ({ ...edge, from: renamed(edge.from), to: renamed(edge.to) }));
    }
  }
  const byName = new Map(modules.map((box) => [box.name, box]));
  return { modules: byName, edges: edges.filter((edge) => byName.has(edge.from) && byName.has(edge.to)) };
}

// The text box that lies over a name or a number while it is being edited.
export function inPlaceBox(editor) {
  const { editing } = editor;
  if (!editing) return null;
  const { thing, field, was } = editing;
  const box = editor.modules.get(thing.name);
  const anchor = box ? { x: box.x, y: box.y + RAISE[field] } : editor.lines.get(edgeKey(thing))?.label;
  if (!anchor) {
    editor.editing = null;
    return null;
  }

  function finish(keep) {
    if (editor.editing !== editing) return;
    editor.editing = null;
    if (!keep || editing.text === was) return editor.say("");
    editor.type({ do: "set", ...thing, field, inPlace: true }, editing.text);
    editor.draw();
  }

  function onkeydown(event) {
    if (!["Enter", "Tab", "Escape"].includes(event.key) || event.isComposing) return;
    event.preventDefault();
    event.stopPropagation();
    finish(event.key !== "Escape");
    editor.focus();
    const refused = field === "name" && editor.selection.name !== editing.text.trim();
    if (event.key === "Tab" && NEXT_FIELD[field] && !refused) editor.edit(editor.selection, NEXT_FIELD[field]);
  }

  // The first click of a double-click opens the box; the second must leave its text selected.
  function onmousedown(event) {
    if (event.detail === 2 && !editing.clicked) event.preventDefault();
    editing.clicked = true;
  }

  const { x, y } = editor.onScreen(anchor);
  const width = box ? 116 : 64;
  const left = Math.min(Math.max(x - width / 2, 2), editor.stage.clientWidth - width - 2);
  const top = Math.min(Math.max(y - 11, 2), editor.stage.clientHeight - 24);
  return h("input", {
    type: "text",
    class: "srm-graph-in-place",
    key: JSON.stringify([thing, field]),
    "aria-label": `Edit the ${field}`,
    placeholder: box ? field : "0 to 1",
    spellcheck: "false",
    style: `left: ${left}px; top: ${top}px; width: ${width}px`,
    value: editing.text,
    oninput: (event) => (editing.text = event.target.value),
    onmousedown,
    onblur: () => document.hasFocus() && finish(true),
    onkeydown,
  });
}
