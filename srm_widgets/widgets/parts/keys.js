// Keeps the keys that are pressed in any of our widgets from the notebook, where M or D would change a cell.

const GUARDED = Symbol.for("srm-widgets: keys are guarded");

function keepKey(event) {
  if (!event.target.closest?.(".jp-OutputArea .srm-panel")) return;
  // JupyterLab looks for this on the focused element itself, and then runs none of its shortcuts.
  event.target.dataset.lmSuppressShortcuts = "true";
  // Those of the whole application, such as Ctrl+S, should still work, so it gets a copy from outside the notebook.
  // Ctrl with Alt is left out, since it types a character on many keyboards.
  if ((event.ctrlKey || event.metaKey) && !event.altKey) {
    const isUsed = !document.body.dispatchEvent(new KeyboardEvent("keydown", event));
    if (isUsed) event.preventDefault();
  }
}

// The keys go where the last click went. Left alone, JupyterLab would give the focus to the cell after a click on a
// table's row, and leave it in the widget after a click on the cell's margin.
function moveFocus(event) {
  const [panel, cell] = [".srm-panel", ".jp-Cell"].map((selector) => event.target.closest?.(selector));
  if (panel) panel.tabIndex = -1;
  else if (cell?.querySelector(".srm-panel:focus-within")) cell.focus({ preventScroll: true });
}

// One pair of listeners serves the whole page. They are on the window, so that they come before JupyterLab's.
export function guardKeys() {
  if (window[GUARDED]) return;
  window[GUARDED] = true;
  window.addEventListener("keydown", keepKey, { capture: true });
  window.addEventListener("pointerdown", moveFocus, { capture: true });
}
