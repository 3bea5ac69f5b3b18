// Marks unsaved work, offers drafts, shows the bars, says when the kernel has gone, and makes the widget fill the window.

import { BUTTON, NO_MATHS, button, follow, h, menu } from "./dom.js";
import { guardKeys } from "./keys.js";
import { submitRetyped } from "./retyping.js";
import { onRest, putStill } from "./still.js";
import { showTips } from "./tips.js";

const GONE = "This widget's kernel has stopped or restarted, so it no longer responds. Run its cell again";
const when = (seconds) => new Date(1000 * seconds).toLocaleString("en-GB", { dateStyle: "medium", timeStyle: "short" });

// Calls `gone` when the kernel has. Any front end may tell the model; JupyterLab does so only on a restart.
function watchKernel(model, gone) {
  const kernel = model.widget_manager?.kernel;
  const changed = (_, status) => ["restarting", "autorestarting", "dead"].includes(status) && gone();
  model.on("comm_live_update", gone);
  kernel?.statusChanged?.connect(changed);
  kernel?.disposed?.connect(gone);
  return () => {
    kernel?.statusChanged?.disconnect(changed);
    kernel?.disposed?.disconnect(gone);
  };
}

// A popover lies above the whole page, whatever clips the cell, and stays in its place in the document.
function fill(panel, full) {
  // The notebook keeps its length, so that it is where it was afterwards.
  panel.parentElement.style.minHeight = full ? `${panel.offsetHeight}px` : "";
  panel.popover = full ? "manual" : null;
  if (full) panel.showPopover();
}

function render({ model, el }) {
  let [gone, full, chosen] = [false, false, null];
  const panel = () => el.parentElement;

  function resize(wanted) {
    if (wanted !== full) fill(panel(), wanted);
    full = wanted;
    draw();
  }

  function offer(drafts) {
    const draft = drafts.find((each) => each.name === chosen) ?? drafts[0];
    const act = (label, hint, action, some) =>
      button(label, hint, () => model.send({ do: action, drafts: some.map((each) => each.name) }), { class: BUTTON });
    const choose = (name) => {
      chosen = name;
      draw();
    };
    const options = drafts.map(({ name, time, words }) => [name, `${when(time)}: ${words}`]);
    const several = drafts.length > 1;
    const words = `A draft from ${when(draft.time)} has your ${draft.words}.`;
    return h(
      "div",
      { class: `srm-caution srm-drafts ${NO_MATHS}`, role: "status" },
      several ? h("label", {}, `${drafts.length} drafts`, menu(options, draft.name, choose)) : h("span", {}, words),
      act("Restore", "Take up this draft. Any unsaved changes that it displaces are kept", "restore", [draft]),
      act("Discard", "Delete this draft for good", "discard", [draft]),
      several && act("Discard all", "Delete these drafts for good", "discard", drafts),
    );
  }

  const line = ({ kind, words, buttons }) =>
    h(
      "div",
      { class: `srm-line srm-${kind} ${kind === "scope" ? "" : "srm-caution"} ${NO_MATHS}`, role: "status" },
      h("span", {}, words),
      buttons.map(([label, hint, action]) =>
        button(label, hint, () => model.send({ do: action, bar: words }), { class: BUTTON, key: action }),
      ),
    );

  function corner() {
    const [name, icon] = full ? ["Back to the notebook", "compress"] : ["Fill the window", "expand"];
    const props = { class: BUTTON, "aria-label": name, title: full ? `${name} (Esc)` : name };
    const hint = "Running the cell again will not bring these changes back, but it will offer a draft of them";
    return h(
      "div",
      { class: "srm-corner" },
      model.get("unsaved") && h("span", { class: "srm-unsaved", title: hint }, "Unsaved"),
      h("button", { ...props, onclick: () => resize(!full) }, h("i", { class: `fa fa-${icon}` })),
    );
  }

  const draw = follow({ model, el }, () => {
    const [offers, trouble] = [model.get("offers"), model.get("trouble")];
    const alert = (words) => h("p", { class: `srm-error ${NO_MATHS}`, role: "alert" }, words);
    const drafted = model.get("unsaved") && !trouble;
    if (gone) return [alert(`${GONE}${drafted ? ", and you will be offered a draft of your changes" : ""}.`)];
    return [trouble && alert(trouble), offers.length > 0 && offer(offers), ...model.get("bars").map(line), corner()];
  });

  const unwatch = watchKernel(model, () => {
    gone = true;
    for (const part of panel()?.children ?? []) part.inert = part !== el;
    resize(false);
  });
  // A chart keeps an Escape for its zoom. And nothing that lies hidden behind, such as a dialog, may have the focus.
  const leave = (event) => {
    const left = event.type === "focusin" ? !panel()?.contains(event.target) : event.key === "Escape";
    if (full && left) resize(false);
  };
  const listening = new AbortController();
  for (const type of ["keydown", "focusin"]) document.addEventListener(type, leave, { signal: listening.signal });
  guardKeys();
  showTips(listening.signal);
  submitRetyped((box) => panel()?.contains(box), listening.signal);
  onRest(el, () => gone || model.send({ do: "rest" }), listening.signal);
  model.on("msg:custom", (message) => putStill(model.widget_manager?.context?.model, message));
  return () => {
    unwatch();
    listening.abort();
  };
}

export default { render };
