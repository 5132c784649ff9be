// Each beat's minutes, longest first, against the limits of the shift.
import { h, svg } from "../../shared/dom.js";
import { duration, t } from "../../shared/i18n.js";
import { note } from "../widgets.js";

const [WIDTH, HEIGHT, LEFT, TOP] = [340, 120, 62, 8];
const MOST_BARS = 90;

export function workloadChart(model) {
  const beats = model.beats.filter(model.isToday).sort((a, b) => b.minutes - a.minutes);
  if (!beats.length) return note(t("result.no_beats"));
  // A city has more beats than the chart has pixels, so it shows evenly spaced ones.
  const count = Math.min(beats.length, MOST_BARS), step = (WIDTH - LEFT) / Math.max(count, 6);
  const shown = Array.from({ length: count }, (_, i) => beats[Math.round((i * (beats.length - 1)) / (count - 1 || 1))]);
  const shifts = shown.map((beat) => model.shiftOf(beat));
  const [least, most] = [Math.min(...shifts.map((shift) => shift.min_minutes)), Math.max(...shifts.map((shift) => shift.max_minutes))];
  const y = (minutes) => HEIGHT - ((HEIGHT - TOP) * minutes) / Math.max(most, beats[0].minutes);
  const bars = shown.map((beat, i) => svg("rect.bar", {
    x: LEFT + i * step, y: y(beat.minutes), width: step * 0.82, height: HEIGHT - y(beat.minutes), fill: beat.colour, onclick: () => model.select("beat", beat.id),
  }, svg("title", `${beat.id}: ${duration(beat.minutes)}`)));
  const limits = [most, least].filter((minutes, i) => !i || y(minutes) - y(most) > 12).map((minutes) => [
    svg("line", { x1: LEFT - 3, x2: WIDTH, y1: y(minutes), y2: y(minutes) }),
    svg("text", { x: LEFT - 6, y: y(minutes) + 4 }, duration(minutes)),
  ]);
  const caption = t("result.workload_range", { shortest: duration(beats.at(-1).minutes), longest: duration(beats[0].minutes) });
  return h("figure.stack.tight", svg("svg.chart", { viewBox: `0 0 ${WIDTH} ${HEIGHT + 4}`, role: "img", "aria-label": caption }, bars, limits), h("figcaption.muted.small", caption));
}
