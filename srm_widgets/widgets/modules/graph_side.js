// The side panel: the fields of whatever is selected, the ranked bars, and what is still to do.

import { button, classes, h, muted } from "../parts/dom.js";
import { shading } from "./graph_drawing.js";
import { RELIABILITY, field, setting } from "./graph_panels.js";

function probabilityField(editor, edge, label) {
  const action = { do: "set", from: edge.from, to: edge.to, field: "probability" };
  return field(
    editor,
    label,
    `The chance of ${edge.from} → ${edge.to}: 0.25, 25% or 1/4`,
    edge.probability,
    action,
    "?",
  );
}

function moduleInspector(editor, box) {
  const { name } = box;
  const own = (label, title, key, placeholder) =>
    field(editor, label, title, box[key], { do: "set", name, field: key }, placeholder);
  const tick = (label, title, end) =>
    h(
      "label",
      { key: end, title },
      h("input", { type: "checkbox", checked: box[end] !== null, onchange: () => editor.toggle(box, end) }),
      label,
    );
  const leaving = editor.scene.edges.filter((edge) => edge.from === name);
  return [
    own("Name", "The module's name", "name"),
    own("Reliability", RELIABILITY, "reliability", "0.999 or 998/1000"),
    box.seen && muted(`Measured: ${box.seen}.`),
    box.fit && own("Visit time", `How long one visit takes, in ${box.fit.unit}`, "visit_time", box.fit.unit),
    box.fit && muted(`${box.fit.caption}; in ${box.fit.unit}. ${box.fit.message}`),
    own("Penalty cost", "What a failure in this module costs", "cost"),
    own("Test cost", "What it costs to halve this module's failure probability", "test_cost"),
    box.entry !== null && box.entry !== "1" && own("Entry share", "The share of the runs that start here", "entry"),
    editor.tabled && leaving.slice(0, 30).map((edge) => probabilityField(editor, edge, `→ ${edge.to}`)),
    h(
      "div",
      { class: "srm-graph-row", key: "ends" },
      tick("Entry", "Runs start here (E)", "entry"),
      tick("Exit", "Runs end here, with whatever its transitions leave over (X)", "exit"),
      button("Normalise", "Scale its transitions to sum to 1 (S)", () => editor.send({ do: "normalise", name }), {
        disabled: !box.sum,
      }),
    ),
    h(
      "div",
      { class: "srm-graph-row", key: "more" },
      button("Failure data…", "Take its reliability from a growth model fitted to its failures", () =>
        editor.open("attach"),
      ),
      button("Delete", "Delete the module and its transitions (Delete)", () => editor.remove({ name })),
    ),
  ];
}

function edgeInspector(editor, edge) {
  const { from, to } = edge;
  return [
    h("h4", {}, `${from} → ${to}`),
    edge.ghost && muted("Only another profile takes this transition. Give it a probability to take it here."),
    probabilityField(editor, edge, "Probability"),
    h(
      "div",
      { class: "srm-graph-row" },
      button(
        "Normalise",
        `Scale the transitions out of ${from} to sum to 1`,
        () => editor.send({ do: "normalise", name: from }),
        {
          disabled: !editor.modules.get(from).sum,
        },
      ),
      button("Delete", "Delete the transition from this profile (Delete)", () => editor.remove({ from, to }), {
        disabled: edge.ghost,
      }),
    ),
  ];
}

function problemList(editor) {
  const { problems, moreProblems, blocked, size } = editor.scene;
  const item = ({ name, text, blocks, kind }) =>
    button(text, "Show me", () => (kind === "traces" ? editor.open("load") : editor.goTo(name)), {
      class: classes("srm-graph-problem", { "srm-graph-blocks": blocks }),
    });
  if (!size) return muted("Once the graph has an entry and an exit, the modules most worth testing are ranked here.");
  return (
    problems.length > 0 &&
    h(
      "section",
      { key: "problems" },
      h("h4", {}, blocked ? "Still to do" : "Worth a look"),
      problems.map(item),
      moreProblems > 0 && muted(`And ${moreProblems.toLocaleString("en")} more.`),
    )
  );
}

function rankedBars(editor) {
  const { bars, note, settings } = editor.scene;
  const bar = ({ name, value, shade }) =>
    h(
      "button",
      {
        type: "button",
        key: name,
        class: classes("srm-graph-rank", { "srm-graph-selected": editor.isSelected({ name }) }),
        title: `${name}: ${value}`,
        onclick: () => editor.goTo(name),
      },
      h("span", { class: "srm-graph-rank-name" }, name),
      h(
        "span",
        { class: "srm-graph-rank-track" },
        h("span", { style: `width: ${(100 * shade).toFixed(1)}%; ${shading(shade)}` }),
      ),
      h("span", { class: "srm-graph-rank-value" }, value),
    );
  return h(
    "section",
    {
      key: "ranking",
      style: `--srm-names: ${Math.min(8 * Math.max(...bars.map(({ name }) => name.length), 2), 96)}px`,
    },
    h("h4", {}, "What should we test next?"),
    setting(editor, "Rank by", "What the bars and the colours show", "rank_by"),
    settings.rank_by === "budget" &&
      setting(editor, "Budget", "What there is to spend, in the unit of the test costs", "budget"),
    muted(note),
    bars.map(bar),
  );
}

function methodOptions(editor) {
  const { settings, unit, traces } = editor.scene;
  const parts = {
    path: [
      setting(editor, "Independence", "The most times that a module counts in one trace", "independence", "no limit"),
      traces > 0 && muted(`From ${traces.toLocaleString("en")} traces; the arrows play no part.`),
    ],
    additive: [
      setting(editor, "Mission", "The length of time that must pass with no failure", "mission"),
      muted(`${unit ? `In ${unit}. ` : ""}The modules' intensities add; the arrows play no part.`),
    ],
  }[settings.method];
  return parts && h("section", { key: "options" }, parts);
}

export function sidePanel(editor) {
  const { selection } = editor;
  const box = editor.modules.get(selection?.name);
  const edge = editor.edges.find((each) => editor.isSelected(each));
  const inspector = box ? moduleInspector(editor, box) : edge && edgeInspector(editor, edge);
  return h(
    "div",
    { class: "srm-graph-side" },
    inspector && h("section", { class: "srm-graph-inspector" }, inspector),
    (editor.scene.changed || editor.scene.mixed) &&
      button("Back to measured", "Take back every change to the reliabilities, the transitions and the mix", () =>
        editor.send({ do: "as measured" }),
      ),
    methodOptions(editor),
    !editor.scene.blocked && rankedBars(editor),
    problemList(editor),
  );
}
