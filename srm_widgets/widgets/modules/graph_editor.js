// One view of the module-graph editor. Python holds the graph and sends a scene; this holds the camera, the selection
// and whatever is being typed, and shows its own edits ahead of Python's reply so that a busy kernel loses none.

import { NO_MATHS, classes, h, patch } from "../parts/dom.js";
import { NEW_WIDTH, edgeKey, routes, vacancy } from "./graph_geometry.js";
import { Viewport } from "./graph_viewport.js";
import { drawer } from "./graph_drawing.js";
import { pointerHandlers, snapped } from "./graph_pointer.js";
import { onKey } from "./graph_keys.js";
import { invitation, moduleTable, statusLine, toolbar, zoomButtons } from "./graph_panels.js";
import { sidePanel } from "./graph_side.js";
import { blankForm, dialogView } from "./graph_dialogs.js";
import { foreseen, inPlaceBox } from "./graph_edits.js";

const PIECE = 1 << 20; // bytes
const MOST_SENT = 250e6; // bytes
const TOO_LARGE =
  "That is over 250 MB, too much to send from a browser. Give its path to srm.Architecture(traces=...).";
const SLOW = new Set(["load", "attach"]);
const MANY = 20; // modules
const QUIET = { text: "", error: false };

class Editor extends Viewport {
  view = `${Math.random()}`;
  sent = 0;
  pending = [];
  drafts = new Map();
  message = QUIET;
  sought = "";
  selection = null;
  editing = null;
  dialog = null;
  link = null;
  dragged = null;

  constructor(model, el) {
    super();
    Object.assign(this, { model, el, describe: drawer(), pointer: pointerHandlers(this), scene: model.get("scene") });
    this.font = getComputedStyle(document.body).getPropertyValue("--jp-ui-font-family") || "sans-serif";
    this.rebuild();
    this.paint();
    this.stage = el.querySelector(".srm-graph-stage");
  }

  get tabled() {
    return Boolean(this.listing) || !this.scene.drawn;
  }

  // Talking to Python.

  send(action) {
    const numbered = { ...action, view: this.view, number: ++this.sent };
    // Slow work may be overtaken by quick edits, or be cancelled and never answered.
    if (SLOW.has(action.do)) this.slow = numbered;
    else this.pending.push(numbered);
    this.model.send(numbered);
    this.message = QUIET;
    this.following &&= !["add", "move", "connect", "remove"].includes(action.do);
    this.rebuild();
    return numbered.number;
  }

  // Sends typed text, and keeps it on show until Python has taken it.
  type(action, text, was) {
    const key = JSON.stringify(action);
    if (text === was && this.drafts.get(key)?.refused) {
      this.drafts.delete(key);
      return this.say("");
    }
    this.drafts.set(key, { text, number: this.send({ ...action, text }) });
    const renamed = action.field === "name" && this.modules.has(text.trim()) && !this.modules.has(action.name);
    if (renamed && this.isSelected(action)) this.selection = { name: text.trim() };
  }

  shown(action, value) {
    return this.drafts.get(JSON.stringify(action))?.text ?? value;
  }

  // Several files go one after the other, as if they were one.
  async submit(action, files = []) {
    const [form, [file], whole] = [this.dialog, files, new Blob(files)];
    if (whole.size > MOST_SENT) return this.say(TOO_LARGE, true);
    try {
      for (let piece = 0; file && (!piece || piece * PIECE < whole.size); piece++) {
        const bytes = await whole.slice(piece * PIECE, (piece + 1) * PIECE).arrayBuffer();
        this.model.send({ view: this.view, piece }, undefined, [bytes]);
      }
    } catch {
      return this.say(`${file.name} could not be read. If it has changed since you chose it, choose it again.`, true);
    }
    form.number = this.send({
      ...action,
      file: file?.name ?? null,
      files: files.map(({ name, size }) => [name, size]),
    });
  }

  receive() {
    const before = this.scene;
    this.scene = this.model.get("scene");
    const { reply } = this.scene;
    const action =
      reply.view === this.view && [...this.pending, this.slow].find((each) => each?.number === reply.number);
    if (action) this.answered(action, reply);
    this.rebuild();
    const stillThere = [...this.modules.values(), ...this.edges].some((each) => this.isSelected(each));
    if (!stillThere && !this.pending.length) this.selection = null;
    const moved = (box) => !before.modules.some((old) => old.x === box.x && old.y === box.y);
    const ownEdit = action && !["arrange", "example", "recording", "load", "undo", "redo"].includes(action.do);
    const strayed = !ownEdit && this.scene.modules.some((box) => !this.inView(box) && moved(box));
    if (["arrange", "example", "recording"].includes(action?.do)) this.frameIt(false);
    else if (this.following || strayed) this.frameIt();
    if (action?.do === "connect" && !this.editing && document.activeElement === this.stage) {
      const edge = this.edges.find((each) => this.isSelected(each));
      if (edge?.label === "?" && !this.pending.length) this.edit(this.selection, "probability");
    }
  }

  answered(action, { error, note }) {
    const settled = (number) => number <= action.number;
    this.pending = this.pending.filter((each) => !settled(each.number));
    if (action === this.slow) this.slow = null;
    for (const [key, draft] of this.drafts) {
      if (error && draft.number === action.number && !action.inPlace) draft.refused = true;
      else if (settled(draft.number) && (!draft.refused || action.do !== "set")) this.drafts.delete(key);
    }
    if (error || note) this.message = { text: error ?? note, error: Boolean(error) };
    if (!error && this.dialog?.number === action.number) this.open(null, this.message);
    if (!error || !action.inPlace || this.editing || document.activeElement !== this.stage) return;
    this.rebuild();
    const { name, from, to, field, text } = action;
    this.edit(name === undefined ? { from, to } : { name }, field, text);
  }

  rebuild() {
    Object.assign(this, foreseen(this.scene, this.pending, this.dragged));
    const edges = this.scene.drawn ? this.edges : [];
    const shape = JSON.stringify([
      [...this.modules.values()].map((box) => [box.name, box.x, box.y, box.width, box.entry, box.exit, box.cost]),
      edges.map(edgeKey),
      !this.dragged,
    ]);
    if (shape !== this.shape) this.lines = routes(this.modules, edges, this.lines, this.dragged?.name ?? null);
    this.shape = shape;
    this.graph = null;
    this.draw();
  }

  // Edits.

  isSelected(thing) {
    return (
      Boolean(thing && this.selection) && ["name", "from", "to"].every((key) => thing[key] === this.selection[key])
    );
  }

  select(thing) {
    if (!this.isSelected(thing) && !this.pending.length) this.message = QUIET;
    this.selection = thing;
    this.draw();
  }

  goTo(name) {
    if (name === null) return this.focus();
    this.select({ name });
    if (!this.modules.has(name)) this.find(name);
    else if (!this.tabled) this.reveal(this.modules.get(name));
  }

  find(text) {
    this.sought = text;
    this.send({ do: "find", text });
  }

  add(point, from = null) {
    let count = this.modules.size + 1;
    while (this.modules.has(`M${count}`)) count++;
    const name = `M${count}`;
    this.send({ do: "add", name, ...snapped(point), from });
    this.reveal({ ...point, width: NEW_WIDTH });
    this.edit({ name }, "name");
  }

  addNearby() {
    const { width, height } = this.stage.getBoundingClientRect();
    const { x, y, zoom } = this.camera;
    const first = { x: (Math.min(width / 2, 90) - x) / zoom, y: (height / 2 - y) / zoom };
    this.dialog = null;
    this.add(vacancy(this.modules, this.modules.get(this.selection?.name) ?? first));
  }

  connect(from, to) {
    this.link = null;
    this.select({ from, to });
    this.send({ do: "connect", from, to });
  }

  toggle(box, end) {
    this.send({ do: end, name: box.name, on: box[end] === null });
  }

  remove(thing) {
    this.send({ do: "remove", ...thing });
    this.select(null);
    this.focus();
  }

  arrange() {
    this.send({ do: "arrange" });
  }

  drag(place) {
    this.dragged = place;
    this.rebuild();
  }

  // Opens a box over a name or a number in the drawing.
  edit(thing, field, text) {
    const owner =
      this.modules.get(thing.name) ?? this.edges.find((edge) => edge.from === thing.from && edge.to === thing.to);
    if (!owner || this.tabled) return;
    this.selection = thing;
    this.editing = { thing, field, was: owner[field], text: text ?? owner[field] };
    this.paint();
    const input = this.el.querySelector(".srm-graph-in-place");
    input.focus({ preventScroll: true });
    input.select();
  }

  escape() {
    if (this.link || this.dragged) this.pointer.cancel();
    else if (this.selection) this.selection = null;
    else this.stage.closest(".jp-Cell")?.focus();
    this.link = null;
    this.message = QUIET;
  }

  open(sheet, message = QUIET) {
    const held = this.el.contains(document.activeElement);
    this.dialog = sheet && sheet !== this.dialog?.sheet ? blankForm(sheet, this) : null;
    this.message = message;
    this.paint();
    if (this.dialog)
      this.el.querySelector(".srm-graph-sheet :is(select, input, button)").focus({ preventScroll: true });
    else if (held) this.focus();
  }

  toggleTable() {
    this.listing = !this.listing;
    this.open(null);
  }

  say(text, error = false) {
    this.message = { text, error };
    this.draw();
  }

  focus() {
    this.stage.focus({ preventScroll: true });
  }

  // Drawing.

  draw(graphToo = true) {
    if (graphToo) this.graph = null;
    this.frame ??= requestAnimationFrame(() => this.paint());
  }

  paint() {
    cancelAnimationFrame(this.frame);
    this.frame = null;
    const { x, y, zoom } = this.camera;
    this.graph ??= h("g", {}, !this.tabled && this.describe(this));
    const style = `transform: translate(${x}px, ${y}px) scale(${zoom})`;
    const stage = h(
      "div",
      {
        class: "srm-graph-stage",
        tabindex: this.tabled || this.dialog ? -1 : 0,
        role: "application",
        "aria-label": "Module graph. Press ? for the keys.",
      },
      h(
        "svg",
        { class: zoom < 0.35 ? "srm-graph-far" : "", key: "canvas", ...this.pointer.handlers },
        h("g", { style }, this.graph),
      ),
      !this.modules.size && invitation(this),
      inPlaceBox(this),
    );
    const over = this.dialog ? dialogView(this) : this.tabled ? moduleTable(this) : zoomButtons(this);
    const body = h(
      "div",
      {
        key: "body",
        class: classes("srm-graph-body", { "srm-graph-tall": this.scene.drawn && this.scene.size > MANY }),
      },
      h("div", { class: "srm-graph-board" }, stage, over),
      sidePanel(this),
    );
    const root = {
      class: `srm-graph-editor ${NO_MATHS}`,
      "aria-busy": String(this.pending.length > 0),
    };
    patch(this.el, [
      h("div", { ...root, onkeydown: (event) => onKey(this, event) }, toolbar(this), body, statusLine(this)),
    ]);
  }
}

export default {
  render({ model, el }) {
    const editor = new Editor(model, el);
    const receive = () => editor.receive();
    const watcher = new ResizeObserver(() => editor.following && editor.frameIt());
    model.on("change:scene", receive);
    watcher.observe(editor.stage);
    return () => {
      model.off("change:scene", receive);
      watcher.disconnect();
      cancelAnimationFrame(editor.frame);
    };
  },
};
