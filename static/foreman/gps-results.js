// How a kerb's GPS result is coloured and worded, and the trace that shows it.
import { api } from "../shared/api.js";
import { h } from "../shared/dom.js";
import { action, toast } from "../shared/feedback.js";
import { percent, shownAmount, t } from "../shared/i18n.js";
import { L, latLng } from "../shared/leaflet.js";
import { timeIn } from "../crew/dates.js";

const AROUND_MS = 60_000;

/** Widths differ too, so that the map can be read without telling colours apart. */
export const STATES = {
  swept: { colour: "#0072b2", width: 3 },
  outside_window: { colour: "#56b4e9", width: 5 },
  partly: { colour: "#e69f00", width: 5 },
  too_fast: { colour: "#a23fb0", width: 5 },
  missed: { colour: "#c81e1e", width: 6 },
  uncertain: { colour: "#4f6067", width: 3 },
  to_come: { colour: "#d9c27a", width: 2.5 },
  no_trace: { colour: "#b4bdbf", width: 2 },
};

/** An amount in "m3", "t" or "kmh", in the plan's units. */
export const amountIn = (amount, unit) => t(`gps.${unit}`, { amount: shownAmount(amount, unit) });

export function resultWords({ progress }, result) {
  if (!result) return t("foreman.not_due");
  const { state, cause, began, kmh, vehicles, swept, ticked } = result;
  const details = [
    state === "partly" && percent(swept), cause && cause !== state && t(`gps.${cause}`), began && timeIn(progress.time_zone, began),
    kmh && amountIn(kmh, "kmh"), vehicles.join(", "), ticked && t("gps.ticked"),
  ];
  return [h("strong", t(`gps.${state}`)), details.filter(Boolean).map((detail) => ` · ${detail}`).join("")];
}

/** Draws a vehicle's positions of the page's date, or those between two times. */
export async function showTrace(page, vehicle, times = {}) {
  const { line, erased } = await api.get(`${page.path}/trace`, { vehicle, date: page.progress.date, ...times });
  if (erased) return toast(t("gps.erased"));
  const dots = line.length > 200 ? [] : line.map((point) => L.circleMarker(latLng(point), { radius: 3, color: "#111", weight: 1, fillColor: "#fff", fillOpacity: 1 }));
  page.map.overlay([L.polyline(line.map(latLng), { color: "#111", weight: 2, interactive: false }), ...dots]);
  page.map.focus(line);
}

/** For planners, where a trace passed the kerb. */
export function traceButton(page, result) {
  if (!page.mayChange || !result?.began) return null;
  const [from, to] = [Date.parse(result.began) - AROUND_MS, Date.parse(result.ended) + AROUND_MS].map((time) => new Date(time).toISOString());
  return h("button", { onclick: action(() => showTrace(page, result.vehicles[0], { from, to })) }, t("gps.trace"));
}
