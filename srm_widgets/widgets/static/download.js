// A button that asks the kernel for a file, and hands it to the browser to save.

function save(name, pieces) {
  const url = URL.createObjectURL(new Blob(pieces, { type: "application/octet-stream" }));
  Object.assign(document.createElement("a"), { href: url, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(url), 60_000);
}

function render({ model, el }) {
  const button = document.createElement("button");
  const trouble = document.createElement("p");
  button.className = "jupyter-widgets jupyter-button widget-button srm-button";
  button.dataset.lmSuppressShortcuts = "true";
  trouble.className = "srm-error";
  trouble.role = "alert";
  trouble.hidden = true;
  el.append(button, trouble);

  let ticket = null;
  let pieces = [];
  const show = () => {
    button.textContent = model.get("label") + (ticket ? "…" : "");
    button.title = model.get("hint");
    button.disabled = model.get("disabled");
    button.ariaBusy = String(Boolean(ticket));
  };

  button.addEventListener("click", () => {
    [ticket, pieces, trouble.hidden] = [Math.random().toString(36), [], true];
    model.send({ ticket });
    show();
  });
  model.on("msg:custom", (reply, buffers) => {
    if (reply.ticket !== ticket) return;
    if (reply.error) {
      [trouble.textContent, trouble.hidden] = [reply.error, false];
    } else {
      pieces.push(...buffers);
      if (!reply.last) return;
      save(reply.name, pieces);
    }
    [ticket, pieces] = [null, []];
    show();
  });
  for (const name of ["label", "hint", "disabled"]) model.on(`change:${name}`, show);
  show();
}

export default { render };
