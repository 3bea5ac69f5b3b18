// What stands around the drawing: the toolbar, the table and the status line.

import { button, cells, classes, h, labelled, menu, table } from "../parts/dom.js";

export const RELIABILITY = "In one visit: 0.999, 99.9%, passes out of runs as 998/1000, or 1 - 1e-12";

// A text box that sends `action` with what was typed. Text that Python refuses stays there, to be put right.
export function field(editor, label, title, value, action, placeholder = "") {
  const key = JSON.stringify(action);
  const draft = editor.drafts.get(key);
  const commit = ({ target }) => {
    if (target.isConnected && target.value !== editor.shown(action, value)) editor.type(action, target.value, value);
  };
  const onkeydown = (event) => {
    if (event.key === "Enter") commit(event);
    if (event.key !== "Escape") return;
    editor.drafts.delete(key);
    event.target.value = draft?.text ?? value;
    editor.focus();
    editor.say("");
  };
  const props = {
    type: "text",
    value: draft?.text ?? value,
    placeholder,
    spellcheck: "false",
    onchange: commit,
    onkeydown,
  };
  return labelled(label, title, h("input", { ...props, "aria-invalid": draft?.refused && "true" }));
}

export function setting(editor, label, title, name, placeholder) {
  const [value, action] = [editor.scene.settings[name] ?? "", { do: "choose", field: name }];
  const choices = editor.scene.choices[name];
  if (!choices) return field(editor, label, title, value, action, placeholder);
  return labelled(
    label,
    title,
    menu(Object.entries(choices), editor.shown(action, value), (text) => editor.type(action, text)),
  );
}

export function toolbar(editor) {
  const { scene } = editor;
  const icon = (label, name, title, action, props) => button(label, title, action, { "aria-label": name, ...props });
  const switching = { do: "profile" };
  const profiles = scene.profiles.map(({ name, value }) => [
    name,
    scene.profiles.length > 1 ? `${name} (${value})` : name,
  ]);
  return h(
    "div",
    { class: "srm-graph-tools", role: "toolbar", "aria-label": "Module graph" },
    button("Add module", "Add a module (N, or double-click the canvas)", () => editor.addNearby(), {
      disabled: editor.tabled,
    }),
    icon("↶", "Undo", "Undo (Ctrl+Z)", () => editor.send({ do: "undo" }), { "aria-disabled": String(!scene.undo) }),
    icon("↷", "Redo", "Redo (Ctrl+Shift+Z)", () => editor.send({ do: "redo" }), {
      "aria-disabled": String(!scene.redo),
    }),
    button("Arrange", "Lay the modules out afresh (A)", () => editor.arrange(), {
      disabled: editor.tabled || !scene.size,
    }),
    button("Load…", "Load traces, or a table of counts, transitions or modules", () => editor.open("load")),
    button("Table", "List the modules in place of the drawing", () => editor.toggleTable(), {
      "aria-pressed": String(editor.tabled),
      disabled: !scene.drawn,
    }),
    icon("?", "Help", "The mouse and the keys (?)", () => editor.open("help")),
    h("span", { class: "srm-graph-spring" }),
    labelled(
      "Profile",
      "Whose transitions are shown",
      menu(
        scene.mixed ? [["", "Your mix"], ...profiles] : profiles,
        editor.shown(switching, scene.mixed ? "" : scene.profile),
        (text) => editor.type(switching, text),
      ),
    ),
    icon("⋯", "Manage profiles", "Compare, mix, add, rename or remove profiles", () => editor.open("profiles")),
    setting(editor, "Method", "How the modules' reliabilities are combined", "method"),
  );
}

export function invitation(editor) {
  const example = (kind) => () => {
    editor.send({ do: kind });
    editor.focus();
  };
  return h(
    "div",
    { class: "srm-graph-invitation" },
    h("p", {}, "Double-click to add a module, or load a system's traces."),
    button("Show an example", "A made-up web shop of five modules", example("example"), { class: "srm-graph-primary" }),
    " ",
    button("Show a real system", "Measured from the traces of 120 requests to HotROD", example("recording")),
  );
}

export function zoomButtons(editor) {
  return h(
    "div",
    { class: "srm-graph-zoom" },
    button("−", "Zoom out (-)", () => editor.zoom(0.8), { "aria-label": "Zoom out" }),
    button("+", "Zoom in (+)", () => editor.zoom(1.25), { "aria-label": "Zoom in" }),
    button("Fit", "Show the whole graph (0)", () => editor.showAll(), { "aria-label": "Show all" }),
  );
}

export function moduleTable(editor) {
  const { listed, matches, size, drawn, limit, settings, choices } = editor.scene;
  const boxes = listed.map((name) => editor.modules.get(name)).filter(Boolean);
  const remarks = (box) =>
    [box.entry !== null && "Entry.", box.exit !== null && "Exit.", box.tags.join(", "), box.faults[0]?.text]
      .filter(Boolean)
      .join(" ");
  const row = (box) =>
    h(
      "tr",
      {
        key: box.name,
        class: classes("", { "srm-graph-selected": editor.isSelected(box) }),
        onclick: () => editor.select({ name: box.name }),
      },
      cells(button(box.name, box.name, null), box.label, box.visits, box.value, remarks(box)),
    );
  const count = `${listed.length < matches ? `The first ${listed.length} of ` : ""}${matches.toLocaleString("en")}`;
  const oninput = (event) => editor.find(event.target.value);
  return h(
    "div",
    { class: "srm-graph-listing" },
    h(
      "div",
      { class: "srm-graph-row" },
      labelled("Find", "Part of a module's name", h("input", { type: "search", value: editor.sought, oninput })),
      h(
        "span",
        { class: "srm-muted" },
        `${count} ${matches < size ? "found" : "modules"}.`,
        !drawn && ` Above ${limit}, there is no drawing.`,
      ),
    ),
    table(["Module", "Reliability", "Visits", choices.rank_by[settings.rank_by], ""], boxes.map(row)),
  );
}

function hint({ link, editing, selection, scene, tabled, modules, cropped }) {
  if (link) return "Choose the module to connect to: drop on it, or use the arrows and Enter. Esc cancels.";
  if (editing?.field === "reliability") return `${RELIABILITY}.`;
  if (editing) return "Enter keeps it, Tab goes on to the next value, Esc cancels.";
  if (tabled) return "Click a module to edit it.";
  const box = modules.get(selection?.name);
  if (box?.faults.length) return box.faults[0].text;
  if (box)
    return `${box.name}: reliability ${box.label}${box.visits && `, ${box.visits} ${box.visits === "1" ? "visit" : "visits"} in a run`}. Drag its handle to connect it.`;
  if (selection?.to) return `${selection.from} → ${selection.to}. Click its label to change the probability.`;
  if (cropped) return "This is part of the graph. Drag the canvas to see more, or press Fit to see it all.";
  return scene.size ? "Double-click to add or edit. Drag from one module onto another to connect them." : "";
}

export function statusLine(editor) {
  const { bars, settings, choices } = editor.scene;
  const { text, error } = editor.message;
  const legend = [choices.rank_by[settings.rank_by], h("span", {}, "0"), h("i", {}), h("span", {}, bars[0]?.value)];
  return h(
    "div",
    { class: "srm-graph-status" },
    h(
      "p",
      { class: error ? "srm-error" : "srm-muted", role: error ? "alert" : "status", title: text },
      text || hint(editor),
    ),
    bars.length > 0 && !error && h("div", { class: "srm-graph-key srm-muted" }, legend),
  );
}
