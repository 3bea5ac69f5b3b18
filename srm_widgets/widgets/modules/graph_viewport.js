// Pan and zoom. A subclass supplies `stage`, `scene`, `modules`, `lines` and `draw`.

import { framing } from "./graph_geometry.js";

const READABLE = 0.75; // the zoom at which names are 9 px high

export class Viewport {
  whole = false;
  camera = { x: 0, y: 0, zoom: 1 };
  following = true; // whether the camera keeps the graph in view, as it does until the user takes over

  pointOf({ clientX, clientY }) {
    const { x, y } = new DOMPoint(clientX, clientY).matrixTransform(
      this.stage.querySelector("svg").getScreenCTM().inverse(),
    );
    return { x: (x - this.camera.x) / this.camera.zoom, y: (y - this.camera.y) / this.camera.zoom };
  }

  within({ clientX, clientY }) {
    const { left, right, top, bottom } = this.stage.getBoundingClientRect();
    return left < clientX && clientX < right && top < clientY && clientY < bottom;
  }

  onScreen({ x, y }) {
    return { x: this.camera.x + this.camera.zoom * x, y: this.camera.y + this.camera.zoom * y };
  }

  inView(box) {
    const { x, y } = this.onScreen(box);
    return 0 < x && x < this.stage.clientWidth && 0 < y && y < this.stage.clientHeight;
  }

  look(camera, following = false) {
    Object.assign(this, { camera, following });
    this.draw(false);
  }

  zoom(factor, about) {
    const { x, y, zoom: old } = this.camera;
    const zoom = Math.min(Math.max(old * factor, Math.min(old, 0.05)), 3);
    const centre = about ?? { x: (this.stage.clientWidth / 2 - x) / old, y: (this.stage.clientHeight / 2 - y) / old };
    this.look({ x: x + (old - zoom) * centre.x, y: y + (old - zoom) * centre.y, zoom });
  }

  showAll() {
    this.frameIt(true);
  }

  // Unless the user has asked for the whole graph, the view keeps to as much of it as can be read.
  frameIt(whole = this.whole) {
    const frame = this.stage.getBoundingClientRect();
    this.whole = whole;
    if (frame.width <= 60 || !this.scene.drawn) return;
    const leader = this.modules.get(this.scene.bars[0]?.name) ?? this.modules.values().next().value;
    this.look(framing(this.modules, this.lines, frame, whole ? 0 : READABLE, leader), true);
  }

  get cropped() {
    return this.stage?.clientWidth > 0 && [...this.modules.values()].some((box) => !this.inView(box));
  }

  // Brings a module into view, at a size at which it can be read.
  reveal(box) {
    if (this.inView(box) && this.camera.zoom >= 0.45) return this.draw();
    const zoom = Math.max(this.camera.zoom, 0.8);
    this.look({ x: this.stage.clientWidth / 2 - zoom * box.x, y: this.stage.clientHeight / 2 - zoom * box.y, zoom });
  }
}
