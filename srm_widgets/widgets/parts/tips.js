// Gives ipywidgets' own controls the tooltips that it drops, and a slider's handle the name that it lacks.

const TIP = "srm-tip:";

function explain({ target }) {
  const control = target.closest?.(`[class*="${TIP}"]`);
  if (!control) return;
  const carried = [...control.classList].find((name) => name.startsWith(TIP));
  const tip = decodeURIComponent(carried.slice(TIP.length));
  for (const part of [control, ...control.querySelectorAll("input, select, [title]")]) part.title = tip;
  control.querySelector("[role=slider]")?.setAttribute("aria-label", control.querySelector("label").textContent);
}

// A tooltip may change, so it is read whenever the pointer or the focus arrives.
export function showTips(signal) {
  for (const type of ["pointerover", "focusin"]) document.addEventListener(type, explain, { signal });
}
