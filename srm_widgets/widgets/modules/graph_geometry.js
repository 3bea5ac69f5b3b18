// Where transitions run and where their labels stand, in the drawing's own coordinates.

export const HEIGHT = 42;
export const NEW_WIDTH = 76;
const STEPS = 14;
const CELL = 11;
const SPOTS = [0.45, 0.35, 0.58, 0.26, 0.68, 0.18, 0.78];

export const edgeKey = (edge) => JSON.stringify([edge.from, edge.to]);

export const covers = (box, point, margin = 0) =>
  Math.abs(point.x - box.x) < box.width / 2 + margin && Math.abs(point.y - box.y) < HEIGHT / 2 + margin;

const between = (a, b, t) => ({ x: a.x + t * (b.x - a.x), y: a.y + t * (b.y - a.y) });
const apart = (a, b) => Math.hypot(a.x - b.x, a.y - b.y);
const along = ([a, b, c], t) => between(between(a, b, t), between(b, c, t), t);
const written = (...points) => points.map(({ x, y }) => `${x.toFixed(1)} ${y.toFixed(1)}`).join(" ");

// Whether a point is under a module's entry or exit tag, or its cost, where an arrow's head would be hidden.
function underTag(box, point) {
  const [x, y, half] = [point.x - box.x, point.y - box.y, box.width / 2];
  if (y > 0) return Boolean(box.cost) && y < HEIGHT / 2 + 15 && Math.abs(x) < 22 + 3 * box.cost.length;
  const entry = box.entry != null && -half - 9 < x && x < -half + 33;
  const exit = box.exit != null && half - 33 < x && x < half + 9 + 6 * box.exit.length;
  return y > -HEIGHT / 2 - 13 && y < -HEIGHT / 2 + 10 && (entry || exit);
}

// The share of the curve at which it crosses a box's rim, between a share inside and one outside.
function rim(curve, box, inside, outside, margin) {
  for (let k = 0; k < 12; k++) {
    const middle = (inside + outside) / 2;
    if (covers(box, along(curve, middle), margin)) inside = middle;
    else outside = middle;
  }
  return outside;
}

function arrowHead(tip, behind) {
  const length = apart(tip, behind) || 1;
  const [x, y] = [(tip.x - behind.x) / length, (tip.y - behind.y) / length];
  const wing = (side) => ({ x: tip.x - 9 * x + side * y, y: tip.y - 9 * y - side * x });
  return `M${written(tip)}L${written(wing(4))}L${written(wing(-4))}Z`;
}

function selfLoop(box) {
  const at = (right, up) => ({ x: box.x + right, y: box.y - HEIGHT / 2 - up });
  const path = `M${written(at(-5, 0))}C${written(at(-34, 50), at(34, 50), at(6, 3))}`;
  return { path, head: arrowHead(at(5, 1), at(16, 20)), points: [at(-12, 26), at(12, 26)], spots: [at(0, 38)] };
}

// The straightest curve that keeps clear of the other modules. The two of a two-way pair bow to opposite sides.
export function route(from, to, twoWay = false, boxes = []) {
  if (from === to) return selfLoop(from);
  const length = apart(from, to) || 1;
  const middle = between(from, to, 0.5);
  const near = boxes.filter(
    (box) =>
      Math.abs(box.x - middle.x) < Math.abs(to.x - from.x) / 2 + 160 &&
      Math.abs(box.y - middle.y) < Math.abs(to.y - from.y) / 2 + 110 &&
      (box.owner ?? box) !== from &&
      (box.owner ?? box) !== to,
  );
  const steps = Math.min(Math.max(STEPS, Math.ceil(length / 16)), 60);
  let best = null;
  for (const bend of twoWay ? [20, 45, 70] : [0, 28, -28, 55, -55, 85, -85]) {
    const push = (2 * bend) / length;
    const curve = [from, { x: middle.x + push * (to.y - from.y), y: middle.y - push * (to.x - from.x) }, to];
    const points = Array.from({ length: steps }, (_, k) => along(curve, (k + 0.5) / steps));
    const hits = near.filter((box) => points.some((point) => covers(box, point, 7))).length;
    if (!best || hits < best.hits) best = { curve, points, hits };
    if (!hits) break;
  }
  const { curve, points } = best;
  const start = rim(curve, from, 0, 1, 0);
  let end = rim(curve, to, 1, 0, 2);
  while (end > 0.6 && underTag(to, along(curve, end - 3 / length))) end -= 3 / length;
  const control = between(between(curve[0], curve[1], start), between(curve[1], curve[2], start), end);
  const [tail, tip] = [along(curve, start), along(curve, end)];
  const spots = SPOTS.map((share) => along(curve, start + share * (end - start)));
  return {
    path: `M${written(tail)}Q${written(control, along(curve, end - 4 / length))}`,
    head: arrowHead(tip, control),
    points,
    // A label keeps off the arrow's head, and off the module that it leaves.
    spots: spots.filter((spot, k) => !k || (apart(spot, tip) > 27 && apart(spot, tail) > 16)),
  };
}

// Routes by edge key, each with its label where the fewest other curves and labels are. While one module is being
// dragged, only its own transitions are worked out again.
export function routes(modules, edges, earlier = new Map(), dragged = null) {
  const loops = edges.filter((edge) => edge.from === edge.to).map((edge) => modules.get(edge.from));
  const boxes = [...modules.values(), ...loops.map((box) => ({ x: box.x, y: box.y - 46, width: 30, owner: box }))];
  const keys = new Set(edges.map(edgeKey));
  const found = new Map();
  const crowd = new Map();
  const cell = (point, right = 0, down = 0) =>
    (Math.round(point.x / CELL) + right) * 1e7 + Math.round(point.y / CELL) + down;
  const occupy = (id, entry) => (crowd.has(id) ? crowd.get(id).push(entry) : crowd.set(id, [entry]));
  const around = (point) => [-1, 0, 1].flatMap((right) => [-1, 0, 1].map((down) => cell(point, right, down)));
  const fresh = [];
  for (const edge of edges) {
    const key = edgeKey(edge);
    if (dragged !== null && edge.from !== dragged && edge.to !== dragged && earlier.has(key)) {
      found.set(key, earlier.get(key));
      continue;
    }
    const twoWay = keys.has(edgeKey({ from: edge.to, to: edge.from }));
    const line = route(modules.get(edge.from), modules.get(edge.to), twoWay, boxes);
    found.set(key, line);
    fresh.push(line);
    for (const point of line.points) occupy(cell(point), { line, weight: 1 });
  }
  for (const line of fresh) {
    const crowding = (spot) =>
      around(spot)
        .flatMap((id) => crowd.get(id) ?? [])
        .reduce((sum, other) => sum + (other.line === line ? 0 : other.weight), 0);
    const costs = line.spots.map(crowding);
    line.label = line.spots[costs.indexOf(Math.min(...costs))];
    for (const right of [-1, 0, 1]) occupy(cell(line.label, right), { line, weight: 6 });
  }
  return found;
}

// The camera that shows the whole drawing in a frame of this size, no larger than life. If that takes less than the
// least zoom, it shows the part around `centre`.
export function framing(modules, lines, { width, height }, least, centre) {
  const points = [
    ...[...modules.values()].flatMap((box) =>
      [-1, 1].map((side) => ({ x: box.x + (side * box.width) / 2, y: box.y + side * 34 })),
    ),
    ...[...lines.values()].flatMap((line) => [...line.points, line.label]),
  ];
  if (!points.length) return { x: 0, y: 0, zoom: 1 };
  const span = (axis) =>
    points.reduce(([low, high], p) => [Math.min(low, p[axis]), Math.max(high, p[axis])], [Infinity, -Infinity]);
  const [[left, right], [top, bottom]] = [span("x"), span("y")];
  const zoom = Math.max(least, Math.min(1, (width - 36) / (right - left), (height - 30) / (bottom - top)));
  const offset = (room, low, high, wish) => {
    const slack = Math.max(0, (high - low - (room - 30) / zoom) / 2);
    const middle = (low + high) / 2;
    return room / 2 - zoom * Math.min(Math.max(wish, middle - slack), middle + slack);
  };
  return { x: offset(width, left, right, centre.x), y: offset(height, top, bottom, centre.y), zoom };
}

// The nearest module in a direction, with those straight ahead preferred.
export function neighbour(modules, origin, [right, down]) {
  let [best, least] = [null, Infinity];
  for (const box of modules.values()) {
    const [x, y] = [box.x - origin.x, box.y - origin.y];
    const [ahead, aside] = [x * right + y * down, Math.abs(x * down - y * right)];
    if (ahead > 0 && ahead + 2 * aside < least) [best, least] = [box, ahead + 2 * aside];
  }
  return best;
}

// A place for a new module, at or near the one wished for.
export function vacancy(modules, wish) {
  const boxes = [...modules.values()];
  for (let ring = 0; ; ring++) {
    for (const [right, down] of [
      [1, 0],
      [0, 1],
      [-1, 0],
      [0, -1],
      [1, 1],
      [-1, 1],
      [1, -1],
      [-1, -1],
    ]) {
      const spot = { x: wish.x + 150 * ring * right, y: wish.y + 100 * ring * down };
      if (!boxes.some((box) => covers(box, spot, 60))) return spot;
    }
  }
}
