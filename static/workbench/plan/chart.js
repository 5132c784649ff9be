// Each beat's or machine's minutes, longest first, against the limits of the shift.
import { h, svg } from "../../shared/dom.js";
import { duration, t } from "../../shared/i18n.js";
import { note } from "../widgets.js";

const [WIDTH, HEIGHT, LEFT, TOP] = [340, 120, 62, 8];
const MOST_BARS = 90;

/** `items` are { id, minutes, colour }, longest first. `limitsOf(shown)` gives minutes, highest first. */
function barChart(items, limitsOf, code, onChoose) {
  // A city has more beats than the chart has pixels, so it shows evenly spaced ones.
  const count = Math.min(items.length, MOST_BARS), step = (WIDTH - LEFT) / Math.max(count, 6);
  const shown = Array.from({ length: count }, (_, i) => items[Math.round((i * (items.length - 1)) / (count - 1 || 1))]);
  const [most, ...lower] = limitsOf(shown);
  const y = (minutes) => HEIGHT - ((HEIGHT - TOP) * minutes) / Math.max(most, items[0].minutes);
  const bars = shown.map(({ id, minutes, colour }, i) => svg("rect.bar", {
    x: LEFT + i * step, y: y(minutes), width: step * 0.82, height: HEIGHT - y(minutes), fill: colour, onclick: () => onChoose(id),
  }, svg("title", `${id}: ${duration(minutes)}`)));
  const limits = [most, ...lower.filter((minutes) => y(minutes) - y(most) > 12)].map((minutes) => [
    svg("line", { x1: LEFT - 3, x2: WIDTH, y1: y(minutes), y2: y(minutes) }),
    svg("text", { x: LEFT - 6, y: y(minutes) + 4 }, duration(minutes)),
  ]);
  const caption = t(code, { shortest: duration(items.at(-1).minutes), longest: duration(items[0].minutes) });
  return h("figure.stack.tight", svg("svg.chart", { viewBox: `0 0 ${WIDTH} ${HEIGHT + 4}`, role: "img", "aria-label": caption }, bars, limits), h("figcaption.muted.small", caption));
}

const longestFirst = (items) => items.sort((a, b) => b.minutes - a.minutes);

export function workloadChart(model) {
  const beats = longestFirst(model.beats.filter(model.isToday));
  if (!beats.length) return note(t("result.no_beats"));
  const limits = (shown) => [Math.max(...shown.map((beat) => model.shiftOf(beat).max_minutes)), Math.min(...shown.map((beat) => model.shiftOf(beat).min_minutes))];
  return barChart(beats, limits, "result.workload_range", (id) => model.select("beat", id));
}

export function shiftChart(model) {
  const longestDay = (machine) => Math.max(...(model.day ? [model.day] : machine.days).map((day) => model.minutesOn(machine, day)));
  const machines = longestFirst(model.machines.filter(model.isToday).map((machine) => ({ ...machine, minutes: longestDay(machine) })));
  if (!machines.length) return note(t("machines.idle"));
  const limits = (shown) => [Math.max(...shown.map((machine) => model.machineSettings(machine).shift_minutes))];
  return barChart(machines, limits, "machines.range", (id) => model.select("vehicle", id));
}
