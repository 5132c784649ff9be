// The panel for one selected beat, vehicle or pile.
import { url } from "../../shared/api.js";
import { cycleWeeks, dayName, daysInWords, weekdayName, weeksName } from "../../shared/cycle.js";
import { fill, h } from "../../shared/dom.js";
import { showError } from "../../shared/feedback.js";
import { clock, distance, duration, language, number, shownAmount, t } from "../../shared/i18n.js";
import { icon } from "../icons.js";
import { button, heading, loading, note, swatch, tiles } from "../widgets.js";
import { beatItinerary, vehicleItinerary } from "./itinerary.js";

export const crewName = ({ id, kind }) => t(`result.${kind}`, { id });

/** Null for a sweeper who has this beat every day. */
function rotaOf(model, beat) {
  const { rota } = model.sweepersById.get(beat.sweeper);
  if (rota.every((id) => id === beat.id)) return null;
  const cell = (id) => h("td", id === beat.id ? h("strong", id) : id ? h("button.link", { onclick: () => model.select("beat", id) }, id) : h("span.muted", t("result.free")));
  const weeks = cycleWeeks();
  const week = (days) => h("tr", h("th", { scope: "row", "aria-label": weeksName([days[0].week]) }, [days[0].season, days[0].week].filter(Boolean).join(" ")), days.map(({ day }) => cell(rota[day - 1])));
  return weeks.length > 0 && h("table.rota", h("caption", t("result.rota", { name: model.sweeperName(beat) })),
    h("tr", h("td"), weeks[0].map(({ weekday }) => h("th", { scope: "col" }, weekdayName(weekday, "short")))), weeks.map(week));
}

function beatFacts(model, beat) {
  const facts = [model.zones.length > 0 && beat.zone, daysInWords(beat.days), beat.shift, t("result.swept_by", { name: model.sweeperName(beat) }), beat.base];
  return [
    note(facts.filter(Boolean).join(" · ")),
    tiles([[duration(beat.minutes), t("result.work")], [distance(beat.swept_metres), t("result.swept")], [distance(beat.walked_metres), t("result.walked")]]),
    rotaOf(model, beat),
  ];
}

function vehicleFacts(model, vehicle, day) {
  const trips = vehicle.trips.filter(({ days }) => days.includes(day)), sum = (measure) => trips.reduce((total, trip) => total + measure(trip), 0);
  const [driven, swept] = [sum(({ metres }) => metres), sum((trip) => trip.swept_metres ?? 0)];
  // The empty drive from the tip to the depot is no trip to a planner.
  const loads = trips.filter(({ piles }) => vehicle.kind === "machine" || piles.length).length;
  const isAlwaysAlike = trips.every(({ days }) => days.length === vehicle.days.length);
  const facts = [model.zones.length > 0 && vehicle.zone, isAlwaysAlike ? daysInWords(vehicle.days) : dayName(day), t("result.trips", { count: loads })];
  return [
    note(facts.filter(Boolean).join(" · ")),
    tiles([
      [distance(driven), t("result.driven")],
      [clock(trips[0].start_minute), t("result.starts")],
      [clock(trips.at(-1).free_minute), t("result.ends")],
      ...(swept > 0 ? [[distance(swept), t("result.swept")], [distance(driven - swept), t("layer.driving")], [duration(model.minutesOn(vehicle, day)), t("result.work")]] : []),
    ]),
  ];
}

export function pileFacts(model, pile) {
  const users = model.beats.filter(({ piles }) => piles.includes(pile.id));
  const trucks = model.vehicles.filter(({ trips }) => trips.some(({ piles }) => piles.includes(pile.id)));
  return [
    h("p", pile.name), note(t("result.litres", { litres: number(shownAmount(pile.litres, "l")) }), " ", t("result.pile_crews", { crews: [...users, ...trucks].map(({ id }) => id).join(", ") })),
    pile.stranded && h("p.notice.warning", t("result.stranded")),
  ];
}

/** Null if the selection is not in this plan. `fits` moves the map to the route. */
export function detailOf({ model, tour, signal }, { fits }) {
  const { kind, id } = model.selection, item = model[`${kind}sById`]?.get(id);
  if (!item) return null;
  const back = h(".row", button(t("result.back"), () => model.select(null), { look: ".quiet.back", symbol: "back" }));
  if (kind === "pile") return [back, heading(t("result.pile", item)), pileFacts(model, item)];

  const day = item.days.includes(model.day) ? model.day : item.days[0], route = h(".stack.tight", loading());
  (kind === "beat" ? beatItinerary(model, item, signal) : vehicleItinerary(model, item, day, signal)).then((parts) => {
    if (!route.isConnected) return;
    fill(route, tour.show(parts, item.colour));
    if (fits) tour.fit();
  }).catch((error) => {
    fill(route);
    showError(error);
  });
  const sheet = url(`/plans/${model.plan.id}/export/pdf`, { [kind === "beat" ? "beat" : "truck"]: id, language: language() });
  return [
    back,
    h(".row", swatch(item.colour), h(".grow", heading(crewName(item))), h("a.button.quiet", { href: sheet, download: true }, icon("download"), "PDF")),
    kind === "beat" ? beatFacts(model, item) : vehicleFacts(model, item, day),
    route,
  ];
}
