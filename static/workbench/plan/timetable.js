// The vehicles' day as a Gantt chart, beside what first come, first served would give.
import { dayName } from "../../shared/cycle.js";
import { h, svg } from "../../shared/dom.js";
import { clock, duration, t } from "../../shared/i18n.js";
import { note, section, swatch, table } from "../widgets.js";

const COLOURS = { drive: "#9db8c7", wait: "#d55e00", tip: "#1b2a2f", water: "#0072b2" };
const [WIDTH, LEFT, RIGHT, TOP, ROW] = [340, 62, 16, 16, 17];
const MOST_MARKS = 5;

/** [kind, from, to] for a vehicle's day. Between two trips it waits, unless it is at a bay. */
const barsOf = (trips) => [
  ["wait", trips[0].start_minute, trips.at(-1).end_minute],
  ...trips.map((trip) => ["drive", trip.start_minute, trip.end_minute]),
  ...trips.flatMap((trip) => trip.halts ?? []),
];

function gantt(model, day) {
  const rows = model.vehicles.map(({ id, trips }) => ({ id, trips: trips.filter(({ days }) => days.includes(day)) }))
    .filter(({ trips }) => trips.length).map(({ id, trips }) => ({ id, bars: barsOf(trips.sort((a, b) => a.trip - b.trip)) }));
  if (!rows.length) return null;
  const minutes = rows.flatMap(({ bars }) => bars.flatMap(([, from, to]) => [from, to]));
  const [first, last] = [Math.min(...minutes), Math.max(...minutes)], height = TOP + ROW * rows.length;
  const x = (minute) => LEFT + ((WIDTH - LEFT - RIGHT) * (minute - first)) / (last - first || 1);
  const step = [15, 30, 60, 120, 240].find((each) => (last - first) / each <= MOST_MARKS) ?? 480, firstMark = Math.ceil(first / step) * step;
  const marks = Array.from({ length: Math.floor((last - firstMark) / step) + 1 }, (_, n) => firstMark + n * step).map((minute) => [
    svg("line", { x1: x(minute), x2: x(minute), y1: TOP - 3, y2: height, opacity: 0.3 }),
    svg("text", { x: x(minute) + 14, y: TOP - 6 }, clock(minute)),
  ]);
  const lines = rows.map(({ id, bars }, row) => svg("g.bar", { onclick: () => model.select("vehicle", id) },
    svg("text", { x: LEFT - 6, y: TOP + ROW * row + 11 }, id),
    bars.map(([kind, from, to]) => svg("rect", { x: x(from), y: TOP + ROW * row + 2, width: Math.max(1, x(to) - x(from)), height: ROW - 5, fill: COLOURS[kind] },
      svg("title", `${id} · ${t(`timetable.${kind}`)} ${clock(from)}–${clock(to)}`)))));
  const caption = t("timetable.chart", { from: clock(first), to: clock(last), day: dayName(day) });
  const kinds = Object.keys(COLOURS).filter((kind) => rows.some(({ bars }) => bars.some(([own]) => own === kind)));
  return h("figure.stack.tight", svg("svg.chart", { viewBox: `0 0 ${WIDTH} ${height}`, role: "img", "aria-label": caption }, marks, lines),
    h(".row.small", kinds.map((kind) => h("span.row", swatch(COLOURS[kind]), t(`timetable.${kind}`)))), h("figcaption.muted.small", caption));
}

export function timetableSection(model) {
  const { timetable } = model.summary;
  if (!timetable) return null;
  const row = (name, figure, write) => {
    const [queued, planned] = [timetable[`queue_${figure}`], timetable[figure]];
    return [t(`timetable.${name}`), write(queued), write(planned), queued - planned >= 0.5 ? duration(queued - planned) : "—"];
  };
  const delayed = model.vehicles.flatMap(({ trips }) => trips).find(({ halts }) => halts?.length);
  return section("timetable.title", [
    note(t("timetable.clashes", { count: timetable.clashes })),
    gantt(model, model.day ?? delayed?.days[0] ?? 1),
    table(["", t("timetable.queue"), t("result.this_plan"), t("timetable.saved")], [row("ends", "ends_minute", clock), row("waiting", "waiting_minutes", duration)]),
  ], { open: true });
}
