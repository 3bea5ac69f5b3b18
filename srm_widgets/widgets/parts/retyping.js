// ipywidgets tells the kernel nothing when a box is left with the text that it had, though that was typed again.

// Has such a box act as if Enter had been pressed in it, which the kernel does hear of.
export function submitRetyped(isOurs, signal) {
  let unsent = null;
  const handlers = {
    input: (box) => (unsent = box),
    change: () => (unsent = null),
    focusout: (box) => {
      if (box === unsent) box.dispatchEvent(new KeyboardEvent("keypress", { keyCode: 13, bubbles: true }));
      unsent = null;
    },
  };
  for (const [type, handle] of Object.entries(handlers)) {
    const listener = ({ target }) => target.matches?.(".srm-typed input") && isOurs(target) && handle(target);
    document.addEventListener(type, listener, { capture: true, signal });
  }
}
