// The browser's share in keeping the words and the picture that stand for a widget in a saved notebook.

const WIDGET = "application/vnd.jupyter.widget-view+json";
const UNFINISHED = ".srm-canvas:not(:has(path.line[d], path.dot)), .srm-busy";
const PAINTING = 6000; // the milliseconds that the first painting is given
const PAUSE = 1000; // the milliseconds without a change that make a pause

const nextFrame = () => new Promise(requestAnimationFrame);

// Waits until the widget is on the page, with its charts drawn and its work done.
async function painted(el) {
  const blank = () => [...(el.parentElement?.querySelectorAll(UNFINISHED) ?? [])].some((part) => part.offsetParent);
  const start = performance.now();
  do await nextFrame();
  while ((!el.isConnected || blank()) && performance.now() < start + PAINTING);
  await nextFrame();
}

// Calls `rested` when the widget that holds `el` is first painted, and after each change. Never with a button held down.
export async function onRest(el, rested, signal) {
  let [held, waiting, timer] = [false, false, null];
  const rest = () => {
    waiting = held;
    if (!held && !signal.aborted) rested();
  };
  const changed = () => {
    clearTimeout(timer);
    timer = setTimeout(rest, PAUSE);
  };
  const press = (event) => {
    held = event.type === "pointerdown";
    if (waiting) changed();
  };
  for (const type of ["pointerdown", "pointerup", "pointercancel"]) {
    document.addEventListener(type, press, { capture: true, signal });
  }
  await painted(el);
  rest();
  // What follows the pointer over a chart is no part of the picture.
  const matters = ({ target }) => !(target.closest ? target : target.parentElement)?.closest(".srm-pointer");
  const observer = new MutationObserver((changes) => changes.some(matters) && changed());
  const watched = { subtree: true, childList: true, characterData: true, attributeFilter: ["class", "d", "transform"] };
  if (el.parentElement && !signal.aborted) observer.observe(el.parentElement, watched);
  signal.addEventListener("abort", () => observer.disconnect());
}

// Writes the outputs that follow a widget's own. Only JupyterLab and Notebook give a widget its `notebook`.
export function putStill(notebook, { widget, outputs }) {
  for (const cell of notebook?.cells ?? []) {
    const dataAt = (index) => (index < cell.outputs.length ? cell.outputs.get(index).toJSON().data : null);
    for (let index = 0; index < (cell.outputs?.length ?? 0); index++) {
      if (dataAt(index)?.[WIDGET]?.model_id !== widget) continue;
      outputs.forEach((data, k) => {
        const old = dataAt(index + 1 + k);
        if (old && ["text/plain", "image/png"].some((type) => old[type] !== data[type])) {
          cell.outputs.set(index + 1 + k, { output_type: "display_data", data, metadata: {} });
        }
      });
    }
  }
}
