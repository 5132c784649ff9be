// Shapes, dots and labels on a painted layer's canvas.
import { trace } from "../../shared/painted-layer.js";

export function paintArea(context, view, rings, { fill, alpha = 1, stroke, width = 1, dash = [] }) {
  context.beginPath();
  for (const ring of rings) if (view.sees(ring)) trace(context, view.pixels(ring));
  if (fill) Object.assign(context, { fillStyle: fill, globalAlpha: alpha }).fill("evenodd");
  context.globalAlpha = 1;
  if (!stroke) return;
  context.setLineDash(dash);
  Object.assign(context, { strokeStyle: stroke, lineWidth: width }).stroke();
  context.setLineDash([]);
}

export function paintDot(context, [x, y], radius, colour) {
  context.beginPath();
  context.arc(x, y, radius, 0, 2 * Math.PI);
  Object.assign(context, { fillStyle: colour, strokeStyle: "#fff", lineWidth: Math.min(2, radius / 2.5) }).fill();
  context.stroke();
}

/** Returns a function that paints a pill of text, unless it would come within `gap` pixels of an earlier one. */
export function labeller(context, view, gap = 0) {
  const taken = [];
  context.font = `700 11px ${getComputedStyle(document.body).fontFamily}`;
  Object.assign(context, { textAlign: "center", textBaseline: "middle" });
  return (text, [x, y], { ground = "#fff", ink = "#1b2a2f", edge = "#fff" } = {}) => {
    if (!view.holds([x, y])) return;
    const half = Math.max(9, context.measureText(text).width / 2 + 5);
    if (taken.some((other) => Math.abs(other.x - x) < other.half + half + gap && Math.abs(other.y - y) < 18 + gap)) return;
    taken.push({ x, y, half });
    context.beginPath();
    context.roundRect(x - half, y - 9, 2 * half, 18, 9);
    Object.assign(context, { fillStyle: ground, strokeStyle: edge, lineWidth: 1.5 }).fill();
    context.stroke();
    Object.assign(context, { fillStyle: ink }).fillText(text, x, y + 0.5);
  };
}

export function paintZones(context, view, zones, isNamed = true) {
  const label = labeller(context, view);
  for (const { rings } of zones) paintArea(context, view, rings, { stroke: "#1b2a2f", width: 2, dash: [8, 6] });
  if (isNamed) for (const { name, centre } of zones) label(name, view.point(centre), { ground: "#1b2a2f", ink: "#fff" });
}
