// A beat's walk or a vehicle's day as numbered parts: { title, note, lines, mark, metres }.
import { api } from "../../shared/api.js";
import { clock, distance, duration, t } from "../../shared/i18n.js";
import { latLng } from "../../shared/leaflet.js";
import { flatten } from "../map/by-view.js";
import { middleOf } from "../map/geometry.js";

const lengthOf = (line) => line.slice(1).reduce((sum, point, i) => sum + latLng(point).distanceTo(latLng(line[i])), 0);

/** Runs of neighbours for which `belongTogether(previous, next)` holds. */
function runs(items, belongTogether) {
  const groups = [];
  items.forEach((item, i) => (i && belongTogether(items[i - 1], item) ? groups.at(-1).push(item) : groups.push([item])));
  return groups;
}

function part(lines, title, ...notes) {
  const measured = lines.map((each) => ({ ...each, metres: lengthOf(each.line) }));
  const metres = measured.reduce((sum, each) => sum + each.metres, 0), longest = measured.reduce((a, b) => (b.metres > a.metres ? b : a));
  return { title, note: [distance(metres), ...notes].filter(Boolean).join(" · "), lines: measured, metres, mark: middleOf(longest.line) };
}

const streetOf = ({ street }) => ({ street: street ?? t("tour.unnamed") });

async function stored(model, path, kind, signal) {
  const { features } = await api.get(`/plans/${model.plan.id}/${path}`, {}, { signal });
  return features.filter(({ properties }) => properties.kind === kind).map(flatten);
}

export async function beatItinerary(model, { id }, signal) {
  const edited = model.edited("step").filter(({ beat }) => beat === id);
  const steps = edited.length ? edited : await stored(model, `beats/${encodeURIComponent(id)}`, "step", signal);
  const goesOn = (a, b) => !a.drop && a.street === b.street && a.action === b.action && a.side === b.side && String(a.line.at(-2)) !== String(b.line[1]);
  return runs(steps, goesOn).map((run) => {
    const { action, side, drop } = run.at(-1), pile = model.pilesById.get(drop);
    const lines = run.map(({ line }) => ({ line, side, dashed: action === "walk" }));
    return { ...part(lines, t(`tour.${action}`, streetOf(run[0])), side && t(`tour.${side}`), pile && t("tour.drop", pile)), pile };
  });
}

function truckParts(model, { line, stops, ends_at: end, end_minute: minute }) {
  const stretch = (from, to) => [{ line: to > from ? line.slice(from, to + 1) : [line[from], line[from]] }];
  const visits = stops.map((stop, i) => {
    const pile = model.pilesById.get(stop.pile);
    return { ...part(stretch(stops[i - 1]?.vertex ?? 0, stop.vertex), t("tour.collect", pile), clock(stop.minute)), mark: pile.point };
  });
  return [...visits, { ...part(stretch(stops.at(-1)?.vertex ?? 0, line.length - 1), t(`tour.to_${end}`), clock(minute)), mark: line.at(-1) }];
}

/** Standing still at a point, from `minute` on. */
const halt = (kind, point, minute, minutes) =>
  ({ ...part([{ line: [point, point] }], t(`tour.${kind}`)), note: `${clock(minute)} · ${duration(minutes)}`, mark: point, halt: t(`tour.${kind}`) });

function machineParts(model, trip) {
  const { line, legs, empties, refills, end_minute: end } = trip, { minutes_at_tip: tipping, minutes_at_water: filling } = model.machineSettings(trip);
  const pieces = legs.map((leg, i) => ({ ...leg, dashed: !leg.kerbs.length, line: line.slice(leg.vertex, (legs[i + 1]?.vertex ?? line.length) + 1) }));
  const goesOn = (a, b) => !b.break_minutes && !b.wait_minutes && a.dashed === b.dashed && (a.dashed || (a.street === b.street && a.side === b.side));
  const driving = runs(pieces, goesOn).flatMap((run) => {
    const { line: [start], dashed, side, minute, break_minutes: rest, wait_minutes: wait = 0 } = run[0];
    return [
      rest && halt("break", start, minute - wait - rest, rest), wait && halt("wait", start, minute - wait, wait),
      part(run, t(dashed ? "tour.drive" : "tour.sweep", streetOf(run[0])), dashed ? t("tour.brooms_up") : side && t(`tour.${side}`), minute && clock(minute)),
    ];
  });
  return [...driving, empties && halt("tip", line.at(-1), end, tipping), refills && halt("refill", line.at(-1), end + (empties ? tipping : 0), filling)].filter(Boolean);
}

export async function vehicleItinerary(model, { id, kind }, day, signal) {
  const edited = model.edited("route").filter(({ crew }) => crew === id);
  const trips = edited.length ? edited : await stored(model, `routes/${encodeURIComponent(id)}`, "route", signal);
  return trips.filter(({ days }) => days.includes(day)).sort((a, b) => a.trip - b.trip)
    .flatMap((trip) => (kind === "truck" ? truckParts(model, trip) : machineParts(model, trip)));
}
