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
  el.append(button);

  let ticket = null;
  let pieces = [];
  const show = () => {
    button.textContent = model.get("label") + (ticket ? "…" : "");
    button.title = model.get("hint");
    button.disabled = model.get("disabled");
    button.ariaBusy = String(Boolean(ticket));
  };

  button.addEventListener("click", () => {
    [ticket, pieces] = [Math.random().toString(36), []];
    trouble.remove();
    model.send({ ticket });
    show();
  });
  model.on("msg:custom", (reply, buffers) => {
    if (reply.ticket !== ticket) return;
    if (reply.error) {
      trouble.textContent = reply.error;
      el.append(trouble);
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
