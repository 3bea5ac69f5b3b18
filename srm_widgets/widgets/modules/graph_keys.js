// The keyboard can do all that the mouse can.

import { neighbour } from "./graph_geometry.js";

const ARROWS = new Map([
  ["ArrowLeft", [-1, 0]],
  ["ArrowRight", [1, 0]],
  ["ArrowUp", [0, -1]],
  ["ArrowDown", [0, 1]],
]);
const NUDGE = 12;
const PAN = 60;

// What to do, by mouse, and by keyboard.
export const HELP = [
  ["Add a module", "Double-click the canvas", "N"],
  ["Select", "Click", "Arrows; T for each transition out"],
  ["Move", "Drag", "Shift+arrows"],
  ["Connect", "Drag its handle, or it, onto another", "C, arrows, Enter"],
  ["Self-loop", "Drag its handle back onto it", "L"],
  ["Edit a name or probability", "Double-click it", "Enter"],
  ["Edit a reliability or cost", "Double-click it", "R, P"],
  ["Mark entry or exit", "Select it, then click the tag", "E, X"],
  ["Normalise", "Click the red sum", "S"],
  ["Delete", "Select it, then Delete", "Delete"],
  ["Undo, redo", "↶ ↷", "Ctrl+Z, Ctrl+Shift+Z"],
  ["Pan", "Drag the canvas", "Ctrl+arrows"],
  ["Zoom, see all, arrange", "Wheel, Fit, Arrange", "+ −, 0, A"],
];

function arrow(editor, event, [right, down]) {
  const { camera, link, modules, selection } = editor;
  const box = modules.get(link ? (link.to ?? link.from) : (selection?.name ?? selection?.from));
  if (event.ctrlKey || event.metaKey)
    return editor.look({ ...camera, x: camera.x - PAN * right, y: camera.y - PAN * down });
  if (event.shiftKey && box && !link) {
    return editor.send({ do: "move", name: box.name, x: box.x + NUDGE * right, y: box.y + NUDGE * down });
  }
  const all = [...modules.values()];
  const next = box
    ? (neighbour(modules, box, [right, down]) ?? box)
    : (all.find((each) => each.entry !== null) ?? all[0]);
  if (!next) return;
  if (link) editor.link = { ...link, to: next.name };
  else editor.select({ name: next.name });
  editor.reveal(next);
}

function nextTransition(editor) {
  const { selection } = editor;
  const leaving = editor.edges.filter((edge) => edge.from === (selection?.name ?? selection?.from));
  const next = leaving[(leaving.findIndex((edge) => edge.to === selection.to) + 1) % leaving.length];
  if (next) editor.select({ from: next.from, to: next.to });
}

function command(editor, event) {
  const { selection, link } = editor;
  const key = event.key.toLowerCase();
  const box = editor.modules.get(selection?.name);
  if (ARROWS.has(event.key)) return () => arrow(editor, event, ARROWS.get(event.key));
  if (event.ctrlKey || event.metaKey) return null;
  const edit = selection && (() => editor.edit(selection, box ? "name" : "probability"));
  const remove = selection && (() => editor.remove(selection));
  const anywhere = {
    n: () => editor.addNearby(),
    a: () => editor.arrange(),
    t: () => nextTransition(editor),
    0: () => editor.showAll(),
    "+": () => editor.zoom(1.25),
    "=": () => editor.zoom(1.25),
    "-": () => editor.zoom(0.8),
    "?": () => editor.open("help"),
    enter: link ? () => link.to !== undefined && editor.connect(link.from, link.to) : edit,
    f2: edit,
    delete: remove,
    backspace: remove,
    escape: () => editor.escape(),
  };
  const onModule = box && {
    r: () => editor.edit(selection, "reliability"),
    p: () => editor.edit(selection, "cost"),
    e: () => editor.toggle(box, "entry"),
    x: () => editor.toggle(box, "exit"),
    s: () => editor.send({ do: "normalise", ...selection }),
    l: () => editor.connect(box.name, box.name),
    c: () => (editor.link = { from: box.name, point: { x: box.x + box.width / 2 + 30, y: box.y } }),
  };
  return new Map(Object.entries({ ...anywhere, ...onModule })).get(key);
}

export function onKey(editor, event) {
  const key = event.key.toLowerCase();
  const typing = event.target.matches("input[type=text], input[type=search], textarea");
  const history = (event.ctrlKey || event.metaKey) && !typing && (key === "z" || key === "y");
  let action = null;
  if (history) action = () => editor.send({ do: key === "y" || event.shiftKey ? "redo" : "undo" });
  else if (event.target === editor.stage && !event.altKey) action = command(editor, event);
  else if (key === "escape" && editor.dialog) action = () => editor.open(null);
  if (!action) return;
  event.preventDefault();
  event.stopPropagation();
  action();
  editor.draw();
}
