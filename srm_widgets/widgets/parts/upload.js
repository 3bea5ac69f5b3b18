// A place to choose or drop a file, and a box to paste into. Either goes to the kernel one piece at a time.

const PIECE = 2 ** 20;
const PASTED = "Pasted table";
// A text box grows slow with more letters than this, so a longer paste is read without being shown.
const MOST_SHOWN = 200_000;

const element = (tag, properties) => Object.assign(document.createElement(tag), properties);
const megabytes = (bytes) => (bytes / 1e6).toFixed(1);

function render({ model, el }) {
  const button = "jupyter-widgets jupyter-button widget-button srm-button";
  const zone = element("div", { className: "srm-drop", title: model.get("hint") });
  const input = element("input", { type: "file", hidden: true });
  const choose = element("button", { className: `${button} mod-primary`, textContent: model.get("label") });
  const cancel = element("button", { className: button, textContent: "Cancel", title: "Stop the upload" });
  const bar = element("progress", { ariaLabel: "Upload" });
  const words = element("span", { className: "srm-muted" });
  const pasting = element("div", { className: "srm-paste" });
  const box = element("textarea", { ariaLabel: "Paste a table", rows: 3, wrap: "off", spellcheck: false });
  const read = element("button", { className: button, textContent: "Read", title: "Read the text in the box" });
  box.placeholder = "Or paste a table or a list here";
  box.title = "Cells from a spreadsheet, a table from a document, or a list of numbers or dates";
  pasting.append(box, read);
  for (const control of [choose, cancel, box, read]) control.dataset.lmSuppressShortcuts = "true";
  zone.append(input, choose, bar, words, cancel);
  el.append(zone, pasting);

  let file = null;
  let ticket = null;
  const show = (sent) => {
    choose.hidden = Boolean(file);
    bar.hidden = cancel.hidden = !file;
    if (!file) words.textContent = "or drop it here";
    else if (sent === undefined) words.textContent = "Waiting for the kernel";
    else words.textContent = `${megabytes(sent)} of ${megabytes(file.size)} MB`;
    bar.value = file?.size && sent ? sent / file.size : 0;
  };
  const stop = () => {
    file = ticket = null;
    show();
  };
  const begin = (chosen) => {
    if (!chosen) return;
    [file, ticket] = [chosen, Math.random().toString(36)];
    model.send({ ticket, name: file.name, size: file.size });
    show();
  };

  model.on("msg:custom", async (reply) => {
    if (reply.ticket !== ticket) return;
    if (reply.next === null) return stop();
    show(reply.next);
    const piece = await file.slice(reply.next, reply.next + PIECE).arrayBuffer().catch(() => null);
    if (reply.ticket !== ticket) return;
    if (piece?.byteLength) model.send({ ticket, at: reply.next }, undefined, [piece]);
    else model.send({ ticket, unreadable: true });
  });
  const readText = (text) => begin(new File([text], PASTED));
  read.addEventListener("click", () => readText(box.value));
  box.addEventListener("input", (event) => event.inputType === "insertFromPaste" && readText(box.value));
  box.addEventListener("keydown", (event) => {
    // JupyterLab cancels a line break typed anywhere in a cell.
    if (event.key !== "Enter" || event.isComposing) return;
    event.preventDefault();
    box.setRangeText("\n", box.selectionStart, box.selectionEnd, "end");
  });
  box.addEventListener("paste", (event) => {
    const text = event.clipboardData.getData("text/plain");
    if (text.length <= MOST_SHOWN) return;
    event.preventDefault();
    box.value = "";
    readText(text);
  });
  choose.addEventListener("click", () => input.click());
  cancel.addEventListener("click", () => {
    model.send({ ticket, cancelled: true });
    stop();
  });
  input.addEventListener("change", () => {
    begin(input.files[0]);
    // So that the same file can be chosen again once it has been corrected.
    input.value = "";
  });
  for (const type of ["dragenter", "dragover", "dragleave", "drop"]) {
    zone.addEventListener(type, (event) => {
      event.preventDefault();
      event.stopPropagation();
      zone.classList.toggle("srm-over", type === "dragenter" || type === "dragover");
      if (type === "drop") begin(event.dataTransfer.files[0]);
    });
  }
  show();
}

export default { render };
