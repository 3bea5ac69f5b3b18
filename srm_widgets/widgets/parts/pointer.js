// Lies over a chart's plot area. Python knows what the chart shows; this knows only shares of its width and height.

import { NO_MATHS, add, h, patch } from "./dom.js";

const SMALLEST_ZOOM = 8; // pixels
const clamp = (share) => Math.min(Math.max(share, 0), 1);
const percent = (share) => `${100 * share}%`;

function readoutRow({ label, value, colour }) {
  const dot = h("div", { class: "srm-dot", style: `background: ${colour}` });
  return h("div", { class: "srm-readout-row" }, dot, h("div", { class: "srm-readout-label" }, label), value);
}

function render({ model, el }) {
  const glass = add(el, "div", { class: `srm-glass ${NO_MATHS}`, tabindex: 0, role: "application" });
  const future = add(glass, "div", { class: "srm-future" }, h("div", { class: "srm-future-name" }, "Future"));
  const rule = add(glass, "div", { class: "srm-rule", hidden: true });
  const box = add(glass, "div", { class: "srm-zoom-box", hidden: true });
  const readout = add(glass, "div", { class: "srm-readout", hidden: true, "aria-live": "polite" });
  for (const [side, pixels] of Object.entries(model.get("margin"))) glass.style[side] = `${pixels}px`;

  let cursor = null; // where values are read out
  let asked = null; // the position whose answer is awaited: one question at a time, so that no backlog builds
  let corner = null; // where a zoom began

  const position = (event) => {
    const { left, bottom, width, height } = glass.getBoundingClientRect();
    return { x: clamp((event.clientX - left) / width), y: clamp((bottom - event.clientY) / height) };
  };
  const ask = () => {
    if (asked !== null || cursor === null) return;
    asked = cursor;
    model.send({ read: asked });
  };
  const point = (share) => {
    cursor = share;
    rule.hidden = share === null;
    if (share === null) {
      readout.hidden = true;
      asked = null;
      return;
    }
    rule.style.left = percent(share);
    readout.style.left = share < 0.5 ? `calc(${percent(share)} + 10px)` : "";
    readout.style.right = share < 0.5 ? "" : `calc(${percent(1 - share)} + 10px)`;
    ask();
  };
  const zoom = (window) => {
    if (model.get("zoomable")) model.send({ zoom: window });
    point(cursor);
  };
  const outline = (a, b) => [Math.min(a.x, b.x), Math.max(a.x, b.x), Math.min(a.y, b.y), Math.max(a.y, b.y)];

  model.on("msg:custom", ({ heading, rows }) => {
    const stale = asked !== cursor;
    asked = null;
    if (cursor === null) return;
    patch(readout, [h("div", { class: "srm-readout-heading" }, heading), ...rows.map(readoutRow)]);
    readout.hidden = false;
    if (stale) ask();
  });

  glass.addEventListener("pointerdown", (event) => {
    if (event.button !== 0 || !model.get("zoomable")) return;
    corner = position(event);
    glass.setPointerCapture(event.pointerId);
  });
  glass.addEventListener("pointermove", (event) => {
    point(corner ? null : position(event).x);
    if (!corner) return;
    const [left, right, bottom, top] = outline(corner, position(event));
    const sides = { left, bottom, width: right - left, height: top - bottom };
    for (const [name, share] of Object.entries(sides)) box.style[name] = percent(share);
    box.hidden = false;
  });
  glass.addEventListener("pointerup", (event) => {
    if (!corner) return;
    const [left, right, bottom, top] = outline(corner, position(event));
    const wide = (right - left) * glass.clientWidth >= SMALLEST_ZOOM;
    const tall = (top - bottom) * glass.clientHeight >= SMALLEST_ZOOM;
    corner = null;
    box.hidden = true;
    if (wide || tall) zoom([...(wide ? [left, right] : [0, 1]), ...(tall ? [bottom, top] : [0, 1])]);
  });
  glass.addEventListener("pointercancel", () => {
    corner = null;
    box.hidden = true;
  });
  glass.addEventListener("dblclick", () => zoom(null));
  for (const name of ["pointerleave", "blur"]) glass.addEventListener(name, () => point(null));

  glass.addEventListener("keydown", (event) => {
    const at = cursor ?? 0.5;
    const closer = () => zoom([at / 2, (1 + at) / 2, 0, 1]);
    const action = {
      ArrowLeft: () => point(clamp(at - 0.02)),
      ArrowRight: () => point(clamp(at + 0.02)),
      ArrowUp: () => zoom([0, 1, 0.2, 1.2]),
      ArrowDown: () => zoom([0, 1, -0.2, 0.8]),
      "+": closer,
      "=": closer,
      "-": () => zoom([-at, 2 - at, 0, 1]),
      Escape: () => zoom(null),
    }[event.key];
    if (!action || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    event.stopPropagation();
    action();
  });

  const describe = () => {
    const share = model.get("future");
    future.hidden = share === null || share >= 1;
    future.style.left = percent(clamp(share));
    glass.ariaLabel = `${model.get("label")}. The left and right arrows read out values.`;
  };
  model.on("change", describe);
  describe();
}

export default { render };
