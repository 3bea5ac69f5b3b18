// The sheets that lie over the drawing: loading, failure data, profiles and help. A sheet closes only once its work
// has succeeded, so nothing that was entered is lost to a mistake.

import { breakLine, button, cells, h, labelled, menu, muted, table } from "../parts/dom.js";
import { HELP } from "./graph_keys.js";
import { field } from "./graph_panels.js";

const KINDS = {
  traces: [
    "Traces",
    "OTLP, Jaeger or Zipkin JSON, or a table of spans, in one file or many, packed or not. Or a run on each line.",
    "ui, api, db\nui, api, cache, api, db",
  ],
  counts: [
    "Counts of transitions",
    "A blank from marks an entry, and a blank to marks an exit.",
    "from,to,count\n,ui,100\nui,db,100\ndb,,100",
  ],
  transitions: [
    "Transition probabilities",
    "A blank from marks an entry, and a blank to marks an exit.",
    "from,to,probability\n,ui,1\nui,db,1\ndb,,",
  ],
  modules: [
    "Modules",
    "Columns may also be passes, runs, cost, test_cost, x and y.",
    "module,reliability\nui,0.999\ndb,0.99",
  ],
};

const SHARE = "What if more of the runs were of this kind? The others keep their proportions";

function controls(editor) {
  const form = editor.dialog;
  const set = (name) => (value) => {
    form[name] = value;
    editor.paint();
  };
  const text = (name, placeholder, tag = "input") =>
    h(tag, {
      type: tag === "input" && "text",
      value: form[name],
      placeholder,
      spellcheck: "false",
      oninput: (event) => set(name)(event.target.value),
      onkeydown: tag === "textarea" ? breakLine : null,
    });
  const chooser = (multiple = false) =>
    h("input", { type: "file", multiple, onchange: (event) => set("files")([...event.target.files]) });
  return { form, set, text, chooser };
}

function loadSheet(editor) {
  const { form, set, text, chooser } = controls(editor);
  const [, about, example] = KINDS[form.kind];
  const files = form.files.length || !form.pasted.trim() ? form.files : [new File([form.pasted], "the pasted text")];
  const submit = () => editor.submit({ do: "load", kind: form.kind, profile: form.profile, by: form.by }, files);
  const units = [
    ["service", "Services"],
    ["operation", "Operations"],
  ];
  return {
    title: "Load",
    body: [
      labelled(
        "Contents",
        "What the file or the text holds",
        menu(
          Object.entries(KINDS).map(([key, [label]]) => [key, label]),
          form.kind,
          set("kind"),
        ),
      ),
      muted(about),
      labelled("File", "On this computer. Traces may be in several", chooser(form.kind === "traces")),
      form.kind === "traces" &&
        labelled("Modules are", "What counts as a module, where the traces are spans", menu(units, form.by, set("by"))),
      !form.files.length && labelled("Or paste", "The same, as text", text("pasted", example, "textarea")),
      form.kind !== "modules" &&
        labelled("Into profile", "Its transitions are replaced. A new name makes a new profile", text("profile")),
    ],
    action: button("Load", "Read it into the graph", submit, { disabled: !files.length, class: "srm-graph-primary" }),
  };
}

function attachSheet(editor) {
  const { form, set, text, chooser } = controls(editor);
  const { study, datasets, choices } = editor.scene;
  const sources = [
    ["file", "A file on this computer"],
    ["path", "A path, from the notebook's folder"],
    ["bundled", "A bundled data set"],
  ];
  const source = { file: form.files.length && "file", path: form.path.trim(), bundled: form.dataset, study: "study" }[
    form.from
  ];
  const action = { do: "attach", name: form.name, source, model: form.model, time: form.time };
  return {
    title: `Failure data for ${form.name}`,
    body: [
      muted(
        "A growth model is fitted to the module's own failures. Its reliability is then the chance that the next visit has none.",
      ),
      labelled(
        "Data from",
        "Where the failure record is",
        menu(study ? [...sources, ["study", `The study: ${study}`]] : sources, form.from, set("from")),
      ),
      form.from === "file" && labelled("File", "Failure times or counts", chooser()),
      form.from === "path" && labelled("Path", "A file of failure times or counts", text("path", "failures.csv")),
      form.from === "bundled" &&
        labelled(
          "Data set",
          "A published record",
          menu(
            datasets.map((name) => [name, name]),
            form.dataset,
            set("dataset"),
          ),
        ),
      form.from !== "study" &&
        labelled("Model", "The growth model to fit", menu(Object.entries(choices.model), form.model, set("model"))),
      labelled(
        "Visit time",
        "The time of one visit, in the record's own unit",
        text("time", "a time, in the record's unit"),
      ),
    ],
    action: button(
      "Attach",
      "Fit the model, and use it for this module",
      () => editor.submit(action, form.from === "file" ? form.files : []),
      {
        disabled: !source,
        class: "srm-graph-primary",
      },
    ),
  };
}

function profileSheet(editor) {
  const { form, text } = controls(editor);
  const { profiles, profile } = editor.scene;
  const columns = { value: "Reliability", seen: "Runs that failed", share: "Share of the runs" };
  const shown = Object.keys(columns).filter((key) => profiles.some((each) => each[key]));
  const cell = (each, key) =>
    key === "share" && each.share
      ? field(editor, `Share of ${each.name}`, SHARE, each.share, { do: "share", profile: each.name })
      : each[key];
  const row = (each) =>
    h(
      "tr",
      { key: each.name, class: each.name === profile && "srm-graph-selected" },
      cells(each.name, ...shown.map((key) => cell(each, key))),
    );
  return {
    title: "Profiles",
    body: [
      muted("A profile is one kind of user: the same modules, with transitions, entries and exits of its own."),
      table(["Profile", ...shown.map((key) => columns[key])], profiles.map(row)),
      h(
        "div",
        { class: "srm-graph-row", key: "own" },
        field(editor, "This profile", "Type to rename it", profile, { do: "rename profile" }),
        button("Remove", "Remove this profile", () => editor.send({ do: "remove profile" }), {
          disabled: profiles.length < 2,
        }),
      ),
      labelled("New profile", "It starts as a copy of this one", text("copy", "its name")),
    ],
    action: button(
      "Add profile",
      "Add a copy of this profile, and switch to it",
      () => editor.submit({ do: "copy profile", text: form.copy }),
      {
        disabled: !form.copy.trim(),
        class: "srm-graph-primary",
      },
    ),
  };
}

function helpSheet() {
  const rows = HELP.map((texts) => h("tr", {}, cells(...texts)));
  return { title: "Drawing", body: [table(["To", "Mouse", "Keyboard"], rows)] };
}

// The values with which a sheet opens.
export function blankForm(sheet, editor) {
  const { profile, datasets, choices, by } = editor.scene;
  if (sheet !== "attach") return { sheet, kind: "traces", files: [], pasted: "", profile, by, copy: "" };
  const { name, fit, visit_time: time } = editor.modules.get(editor.selection.name);
  const dataset = datasets.find((each) => each.endsWith(`_${name.toLowerCase()}`)) ?? datasets[0];
  return {
    sheet,
    name,
    from: "file",
    files: [],
    path: "",
    dataset,
    model: fit?.model ?? Object.keys(choices.model)[0],
    time,
  };
}

export function dialogView(editor) {
  const { sheet } = editor.dialog;
  const { title, body, action } = { load: loadSheet, attach: attachSheet, profiles: profileSheet, help: helpSheet }[
    sheet
  ](editor);
  const onkeydown = (event) => {
    const renaming = event.target.closest(".srm-graph-row, td");
    if (event.key === "Enter" && event.target.matches("input[type=text]") && !renaming && !action.props.disabled)
      action.props.onclick();
  };
  return h(
    "div",
    { class: "srm-graph-sheet", key: sheet, role: "dialog", "aria-label": title, onkeydown },
    h("h4", {}, title),
    body,
    h(
      "div",
      { class: "srm-graph-row srm-graph-last" },
      action,
      button("Close", "Close this sheet (Esc)", () => editor.open(null)),
    ),
  );
}
