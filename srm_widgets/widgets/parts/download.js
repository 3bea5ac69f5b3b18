// A button that asks the kernel for a file, and hands it to the browser to save.

import { BUTTON, follow, h } from "./dom.js";

function save(name, pieces) {
  const url = URL.createObjectURL(new Blob(pieces, { type: "application/octet-stream" }));
  Object.assign(document.createElement("a"), { href: url, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(url), 60_000);
}

function render({ model, el }) {
  let [ticket, pieces, trouble] = [null, [], ""];

  const onclick = () => {
    [ticket, pieces, trouble] = [Math.random().toString(36), [], ""];
    model.send({ ticket });
    draw();
  };
  const draw = follow({ model, el }, () => {
    const props = { class: BUTTON, title: model.get("hint"), "aria-busy": String(Boolean(ticket)), onclick };
    return [
      h("button", props, model.get("label"), ticket && "…"),
      trouble && h("p", { class: "srm-error", role: "alert" }, trouble),
    ];
  });
  model.on("msg:custom", (reply, buffers) => {
    if (reply.ticket !== ticket) return;
    pieces.push(...buffers);
    if (reply.last) save(reply.name, pieces);
    else if (!reply.error) return;
    [ticket, pieces, trouble] = [null, [], reply.error];
    draw();
  });
}

export default { render };
