// What the mouse, a pen or a finger does on the drawing. A drag is sent to Python only when it is released.

import { covers } from "./graph_geometry.js";

const SLOP = 4; // pixels that a click may wander
const DOUBLE = 450; // milliseconds
const GRID = 4;

export const snapped = ({ x, y }) => ({ x: GRID * Math.round(x / GRID), y: GRID * Math.round(y / GRID) });

function thingOf(element) {
  const owner = element.closest("[data-name], [data-from]")?.dataset;
  return !owner ? null : "name" in owner ? { name: owner.name } : { from: owner.from, to: owner.to };
}

export function pointerHandlers(editor) {
  let press = null;
  let lastClick = null;

  const moduleAt = (point, except) =>
    [...editor.modules.values()].findLast((box) => box.name !== except && covers(box, point, 4));

  function onpointerdown(event) {
    if (event.button > 1 || !event.isPrimary) return;
    const thing = event.button ? null : thingOf(event.target);
    const part = event.target.closest("[data-part]")?.dataset.part;
    const [point, box] = [editor.pointOf(event), editor.modules.get(thing?.name)];
    const wasSelected = editor.isSelected(thing);
    press = { thing, part, point, wasSelected, home: box && { x: box.x, y: box.y }, camera: editor.camera, at: event };
    event.preventDefault();
    event.currentTarget.setPointerCapture(event.pointerId);
    editor.focus();
  }

  function onpointermove(event) {
    if (!press) return;
    const [right, down] = [event.clientX - press.at.clientX, event.clientY - press.at.clientY];
    press.moved ||= Math.hypot(right, down) > SLOP;
    if (!press.moved) return;
    if (!press.home) return editor.look({ ...press.camera, x: press.camera.x + right, y: press.camera.y + down });
    const [point, from] = [editor.pointOf(event), press.thing.name];
    const connecting = press.part === "port" || press.at.shiftKey;
    // A module that is dragged onto another goes back to its place, and the two are connected.
    const target = moduleAt(point, connecting ? null : from);
    const overlapped = !connecting && target && covers(target, press.point, 4);
    editor.link = connecting || (target && !overlapped) ? { from, to: target?.name, point } : null;
    const place = snapped({ x: press.home.x + point.x - press.point.x, y: press.home.y + point.y - press.point.y });
    editor.drag({ name: from, ...(editor.link ? press.home : place) });
  }

  function onpointerup(event) {
    if (!press) return;
    const [done, { link, dragged }] = [press, editor];
    cancel();
    if (!done.moved) return click(done, event);
    if (link?.to !== undefined) editor.connect(link.from, link.to);
    else if (link && !moduleAt(link.point, null) && editor.within(event)) editor.add(link.point, link.from);
    else if (dragged && !link) {
      editor.select(done.thing);
      editor.send({ do: "move", ...dragged });
    }
  }

  function click({ thing, part, point, wasSelected }, event) {
    const near = lastClick && Math.hypot(event.clientX - lastClick.clientX, event.clientY - lastClick.clientY) <= SLOP;
    const double = near && event.timeStamp - lastClick.timeStamp < DOUBLE;
    lastClick = double ? null : event;
    editor.link = null;
    // A module's handle lies over the start of its arrows. It is there to be dragged, so a click goes through it.
    const under = part === "port" ? document.elementsFromPoint(event.clientX, event.clientY) : [];
    const arrow = under.filter((each) => !each.closest(".srm-graph-port")).map(thingOf)[0];
    if (arrow?.to !== undefined) return editor.select(arrow);
    editor.select(thing);
    if (!thing) return void (double && editor.add(point));
    const box = editor.modules.get(thing.name);
    if (!box) return void ((double || part) && editor.edit(thing, "probability"));
    if (part === "sum") editor.send({ do: "normalise", ...thing });
    else if (part === "entry" || part === "exit") wasSelected && !double && editor.toggle(box, part);
    else if (part === "cost" || (part === "reliability" && (wasSelected || box.label === "?")))
      editor.edit(thing, part);
    else if (double && part !== "port") editor.edit(thing, point.y < box.y ? "name" : "reliability");
  }

  function cancel() {
    const moved = press?.moved;
    press = null;
    if (!moved) return;
    editor.link = null;
    editor.drag(null);
  }

  // The wheel is left to scroll the notebook until the drawing has the focus. A pinch arrives with ctrlKey.
  function onwheel(event) {
    if (!event.ctrlKey && !event.metaKey && document.activeElement !== editor.stage) return;
    event.preventDefault();
    const pixels = event.deltaY * (event.deltaMode ? 30 : 1);
    editor.zoom(Math.exp(-Math.max(-60, Math.min(60, pixels)) / 300), editor.pointOf(event));
  }

  return { handlers: { onpointerdown, onpointermove, onpointerup, onpointercancel: cancel, onwheel }, cancel };
}
