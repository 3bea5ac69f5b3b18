// The graph as SVG. Parts that answer to the pointer say what they are in `data-part`.

import { classes, h } from "../parts/dom.js";
import { HEIGHT, edgeKey, route } from "./graph_geometry.js";

const TAGS = { "dead end": "dead end", loop: "no way out", unreachable: "not reached", fit: "check the fit" };
const UNPROVEN = "It has never failed, but in too few visits to show that it is reliable";
const HANDLED = "Errors in runs that succeeded all the same. They do not lower the reliability";
const CROWD = 60; // transitions
const ruler = document.createElement("canvas").getContext("2d");

// The name, cut to fit its box.
function fitted(name, width, font) {
  ruler.font = `600 12px ${font}`;
  const letters = [...name.replace(/\s+/g, " ")].slice(0, 60);
  const fits = (text) => ruler.measureText(text).width <= width - 10;
  if (fits(letters.join(""))) return letters.join("");
  while (letters.length && !fits(`${letters.join("")}…`)) letters.pop();
  return `${letters.join("")}…`;
}

export const shading = (shade) => (shade == null ? null : `--srm-shade: ${(6 + 64 * shade).toFixed(0)}%`);

// A small label with a tooltip, centred on x and y.
function pill(part, text, title, x, y, style = "") {
  const width = 6 * text.length + 10;
  return h(
    "g",
    { key: part, class: `srm-graph-pill ${style}`, "data-part": part, transform: `translate(${x} ${y})` },
    h("title", {}, title),
    h("rect", { x: -width / 2, y: -7.5, width, height: 15, rx: 7.5 }),
    h("text", {}, text),
  );
}

function marks(box, selected, shared) {
  const [half, top] = [box.width / 2, -HEIGHT / 2];
  const end = (part, value, x) => {
    const text = value ? `${part} ${value}` : part;
    const title = value === null ? `Mark as an ${part}` : `An ${part}. With the module selected, click to unmark it`;
    const style = value === null ? "srm-graph-offered" : "srm-graph-end-mark";
    return (
      (value !== null || selected) && pill(part, text, title, x * (half - 12 + 3 * (text.length - 5)), top - 4, style)
    );
  };
  const tagged = box.faults.findLast((fault) => Object.hasOwn(TAGS, fault.kind));
  const below = [
    box.sum && ["sum", `sum ${box.sum}`, "These transitions do not add up. Click to normalise them", "srm-graph-wrong"],
    tagged && ["fault", TAGS[tagged.kind], tagged.text, tagged.blocks ? "srm-graph-wrong" : "srm-graph-doubt"],
    ...box.tags.map((tag) =>
      tag === "unproven" ? [tag, tag, UNPROVEN, "srm-graph-doubt"] : ["handled", tag, HANDLED, "srm-graph-cost"],
    ),
    (box.cost || selected) && [
      "cost",
      `penalty ${box.cost}`.trim(),
      "The penalty cost of a failure here",
      box.cost ? "srm-graph-cost" : "srm-graph-offered",
    ],
  ];
  return [
    end("entry", box.entry && (shared ? Number(box.entry).toPrecision(2) : ""), -1),
    end("exit", box.exit, 1),
    below.filter(Boolean).map(([part, text, title, style], k) => pill(part, text, title, 0, -top + 6 + 17 * k, style)),
  ];
}

function moduleView(box, { selected, target, shared }, font) {
  const half = box.width / 2;
  const faulty = box.faults.some((fault) => fault.blocks);
  const state = {
    "srm-graph-selected": selected,
    "srm-graph-target": target,
    "srm-graph-faulty": faulty,
    "srm-graph-idle": box.idle,
  };
  const line = (part, y, text, style) => h("text", { key: part, class: style, "data-part": part, y }, text);
  return h(
    "g",
    {
      key: box.name,
      class: classes("srm-graph-module", state),
      "data-name": box.name,
      transform: `translate(${box.x} ${box.y})`,
    },
    h(
      "title",
      {},
      [box.name, box.seen, box.fit?.caption, ...box.faults.map((fault) => fault.text)].filter(Boolean).join("\n"),
    ),
    h("rect", {
      class: "srm-graph-box",
      x: -half,
      y: -HEIGHT / 2,
      width: box.width,
      height: HEIGHT,
      rx: 7,
      style: shading(box.shade),
    }),
    line("name", -8, fitted(box.name, box.width, font), "srm-graph-module-name"),
    line(
      "reliability",
      9,
      box.label === "?" ? "reliability?" : box.label,
      box.label === "?" ? "srm-graph-missing" : "",
    ),
    marks(box, selected, shared),
    h(
      "g",
      { class: "srm-graph-port", "data-part": "port", transform: `translate(${half} 0)` },
      h("title", {}, "Drag to a module to connect, or back to this one for a loop"),
      h("circle", { r: 11 }),
      h("circle", { r: 6.5 }),
      h("path", { d: "M-3 0H3M0.5 -2.8L3.3 0L0.5 2.8" }),
    ),
  );
}

function edgeViews(edge, line, { selected, related }) {
  const state = {
    "srm-graph-selected": selected,
    "srm-graph-related": related,
    "srm-graph-minor": edge.minor && !selected && !related,
    "srm-graph-ghost": edge.ghost,
    "srm-graph-faulty": edge.label === "?",
  };
  const props = (style) => ({
    key: edgeKey(edge),
    class: classes(style, state),
    "data-from": edge.from,
    "data-to": edge.to,
    style: edge.weight != null && `--srm-weight: ${(0.6 + 1.5 * edge.weight).toFixed(1)}`,
  });
  const width = 6.4 * edge.label.length + 8;
  const title = () =>
    h("title", {}, `${edge.from} → ${edge.to}${edge.ghost ? ", which only another profile takes" : ""}`);
  return [
    h(
      "g",
      props("srm-graph-edge"),
      title(),
      h("path", { class: "srm-graph-reach", d: line.path }),
      h("path", { class: "srm-graph-line", d: line.path }),
      h("path", { class: "srm-graph-head", d: line.head }),
    ),
    h(
      "g",
      {
        ...props("srm-graph-edge-label"),
        "data-part": "probability",
        transform: `translate(${line.label.x} ${line.label.y})`,
      },
      title(),
      h("rect", { x: -width / 2, y: -8, width, height: 16, rx: 4 }),
      h("text", {}, edge.label),
    ),
  ];
}

// Gives the same description for the same things, so that a large drawing is patched only where it has changed.
export function drawer() {
  let [kept, used] = [new Map(), new Map()];
  function remembered(key, facts, describe) {
    const signature = JSON.stringify(facts);
    const entry = kept.get(key)?.signature === signature ? kept.get(key) : { signature, view: describe() };
    used.set(key, entry);
    return entry.view;
  }

  return (editor) => {
    const { modules, edges, lines, selection, link } = editor;
    const shared = [...modules.values()].filter((box) => box.entry !== null).length > 1;
    [kept, used] = [used, new Map()];
    const drawn = edges.map((edge) => {
      const [key, line] = [edgeKey(edge), lines.get(edgeKey(edge))];
      const state = {
        selected: edge.from === selection?.from && edge.to === selection?.to,
        related: edge.from === selection?.name || edge.to === selection?.name,
      };
      return remembered(key, [edge, line.path, line.label, state], () => edgeViews(edge, line, state));
    });
    const boxes = [...modules.values()].map((box) => {
      const state = { selected: box.name === selection?.name, target: box.name === link?.to, shared };
      return remembered(`module ${box.name}`, [box, state], () => moduleView(box, state, editor.font));
    });
    const crowded = edges.length > CROWD && modules.has(selection?.name) && "srm-graph-crowded";
    const source = link && modules.get(link.from);
    const band = source && route(source, modules.get(link.to) ?? { ...link.point, width: -4 });
    return [
      h(
        "g",
        { key: "edges", class: crowded },
        drawn.map((each) => each[0]),
      ),
      h(
        "g",
        { key: "labels", class: crowded },
        drawn.map((each) => each[1]),
      ),
      h("g", { key: "modules" }, boxes),
      h(
        "g",
        { class: "srm-graph-band" },
        band && [
          h("path", { class: "srm-graph-line", d: band.path }),
          h("path", { class: "srm-graph-head", d: band.head }),
        ],
      ),
    ];
  };
}
