// Machines' routes on the map: solid on the kerb that is swept, dotted where the brooms are up.
import { beside, kerbOffset } from "../../shared/arrows.js";
import { trace } from "../../shared/painted-layer.js";

/** One path for all the lines, since a city has tens of thousands. Each is { line, side }. */
export function strokeKerbs(context, view, lines, colour, { widen = 0, dashed = false } = {}) {
  const width = Math.min(4, Math.max(1, 1.6 + (view.zoom - 14.5) * 0.9)), offset = view.zoom < 14 ? 0 : Math.max(width / 2 + 0.3, view.zoom < 16 ? 0 : kerbOffset(view));
  context.beginPath();
  for (const { line, side } of lines) if (view.sees(line)) trace(context, beside(view.pixels(line), offset ? side : null, offset));
  context.setLineDash(dashed ? [1, 2 * width + 1] : []);
  Object.assign(context, { strokeStyle: colour, lineWidth: width + widen }).stroke();
  context.setLineDash([]);
}
