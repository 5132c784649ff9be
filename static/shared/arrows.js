// Walks and truck routes, with arrows that show the direction of travel.
import { paintedLayer, trace } from "./painted-layer.js";

const ARROW_SPACING = 70;

/** Pixels from the centreline to the kerb. */
export const kerbOffset = (view) => Math.max(2.5, 6 * view.pixelsPerMetre);

/** A line of pixels moved sideways, to its `left` or `right` as seen along it. */
export function beside(points, side, pixels) {
  if (!side) return points;
  const distance = side === "right" ? pixels : -pixels;
  const direction = (from, to) => {
    const length = from && to ? Math.hypot(to[0] - from[0], to[1] - from[1]) : 0;
    return length ? [(to[0] - from[0]) / length, (to[1] - from[1]) / length] : null;
  };
  return points.map((point, i) => {
    const before = direction(points[i - 1], point), after = direction(point, points[i + 1]);
    const [ax, ay] = before ?? after ?? [0, 0], [bx, by] = after ?? before ?? [0, 0];
    // A mitred corner, capped so that a hairpin does not throw the point far away.
    const reach = distance / Math.max(1 + ax * bx + ay * by, 0.6);
    return [point[0] - (ay + by) * reach, point[1] + (ax + bx) * reach];
  });
}

function traceArrows(context, view, points, size) {
  const hops = points.slice(1).map(([x, y], i) => Math.hypot(x - points[i][0], y - points[i][1]));
  const length = hops.reduce((sum, hop) => sum + hop, 0);
  if (length < size * 4) return;
  const gap = length / Math.max(1, Math.round(length / ARROW_SPACING));
  let next = gap / 2;
  hops.forEach((hop, i) => {
    const dx = (points[i + 1][0] - points[i][0]) / hop, dy = (points[i + 1][1] - points[i][1]) / hop;
    for (; next < hop; next += gap) {
      const x = points[i][0] + dx * next, y = points[i][1] + dy * next;
      if (!view.holds([x, y])) continue;
      context.moveTo(x + dx * size, y + dy * size);
      context.lineTo(x - (dx + dy * 0.85) * size, y - (dy - dx * 0.85) * size);
      context.lineTo(x - dx * size * 0.45, y - dy * size * 0.45);
      context.lineTo(x - (dx - dy * 0.85) * size, y - (dy + dx * 0.85) * size);
      context.closePath();
    }
    next -= hop;
  });
}

/** Each line is { line, colour, side?, width?, dashed?, arrows? }; `side` draws it on that kerb. */
export function paintLines(context, view, lines) {
  const shown = lines
    .filter(({ line }) => view.sees(line))
    .map((item) => ({ width: 4, arrows: true, ...item, points: beside(view.pixels(item.line), item.side, kerbOffset(view)) }));
  for (const { points, colour, width, dashed } of shown) {
    context.beginPath();
    trace(context, points);
    context.setLineDash(dashed ? [1, width * 2] : []);
    Object.assign(context, { strokeStyle: colour, lineWidth: width }).stroke();
  }
  context.setLineDash([]);
  for (const { points, colour, width } of shown.filter(({ arrows }) => arrows)) {
    context.beginPath();
    traceArrows(context, view, points, width + 2.5);
    Object.assign(context, { strokeStyle: "#fff", lineWidth: 2.5, fillStyle: colour }).stroke();
    context.fill();
  }
}

/** A layer of such lines. Change them with `setLines`. */
export function routeLayer(lines = []) {
  const layer = paintedLayer((context, view) => paintLines(context, view, lines), 60);
  layer.setLines = (given) => {
    lines = given;
    return layer.redraw();
  };
  return layer;
}
