// A place to choose or drop files, and a box to paste into. Either goes to the kernel one piece at a time.

import { BUTTON, add, breakLine } from "./dom.js";

const PIECE = 2 ** 20;
const PASTED = "Pasted table";
// A text box grows slow with more letters than this, so a longer paste is read without being shown.
const MOST_SHOWN = 200_000;

const megabytes = (bytes) => (bytes / 1e6).toFixed(1);

function render({ model, el }) {
  const zone = add(el, "div", { class: "srm-drop", title: model.get("hint") });
  const input = add(zone, "input", { type: "file", multiple: true, hidden: true });
  const choose = add(zone, "button", { class: `${BUTTON} mod-primary` }, model.get("label"));
  const bar = add(zone, "progress", { "aria-label": "Upload" });
  const words = add(zone, "span", { class: "srm-muted" });
  const cancel = add(zone, "button", { class: BUTTON, title: "Stop the upload" }, "Cancel");
  const pasting = add(el, "div", { class: "srm-paste" });
  const box = add(pasting, "textarea", { "aria-label": "Paste a table", rows: 2, wrap: "off", spellcheck: "false" });
  const read = add(pasting, "button", { class: BUTTON, title: "Read the text in the box" }, "Read");
  box.placeholder = "Or paste a table or a list here";
  box.title = "Cells from a spreadsheet, a table from a document, or a list of numbers or dates";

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
    if (!chosen.length) return;
    [file, ticket] = [new Blob(chosen), Math.random().toString(36)];
    model.send({ ticket, files: chosen.map(({ name, size }) => [name, size]) });
    show();
  };

  model.on("msg:custom", async (reply) => {
    if (reply.ticket !== ticket) return;
    if (reply.next === null) return stop();
    show(reply.next);
    const piece = await file
      .slice(reply.next, reply.next + PIECE)
      .arrayBuffer()
      .catch(() => null);
    if (reply.ticket !== ticket) return;
    if (piece?.byteLength) model.send({ ticket, at: reply.next }, undefined, [piece]);
    else model.send({ ticket, unreadable: true });
  });
  const readText = (text) => begin([new File([text], PASTED)]);
  read.addEventListener("click", () => readText(box.value));
  box.addEventListener("input", (event) => event.inputType === "insertFromPaste" && readText(box.value));
  box.addEventListener("keydown", breakLine);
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
    begin([...input.files]);
    // So that the same file can be chosen again once it has been corrected.
    input.value = "";
  });
  for (const type of ["dragenter", "dragover", "dragleave", "drop"]) {
    zone.addEventListener(type, (event) => {
      event.preventDefault();
      event.stopPropagation();
      zone.classList.toggle("srm-over", type === "dragenter" || type === "dragover");
      if (type === "drop") begin([...event.dataTransfer.files]);
    });
  }
  show();
}

export default { render };
