// What each machine does on a re-planned day, and the streets that none has time for.
import { h } from "../shared/dom.js";
import { distance, duration, t } from "../shared/i18n.js";

const metresOf = (kerbs) => kerbs.reduce((sum, { properties }) => sum + properties.metres, 0);

function machineRow({ id, colour, minutes, swept_metres: swept, usual_swept_metres: usual }, isOut) {
  const work = isOut ? t("today.machine_out") : t("today.machine_sweeps", { distance: distance(swept), usual: distance(usual) });
  return h("li", h("span.swatch", { style: { background: colour } }), h("strong", id), h("span.grow.small", work), minutes > 0 && h("span.small.muted", duration(minutes)));
}

/** Nothing, unless a machine is out of service. */
export function machinesOutcome({ day, map, fleet: { machines, left } }) {
  const isOut = ({ id }) => day.staff.trucks_out.includes(id);
  if (!machines.some(isOut)) return null;
  const streets = [...Map.groupBy(left, ({ properties }) => properties.street ?? t("today.unnamed"))].sort(([, a], [, b]) => metresOf(b) - metresOf(a));
  const street = ([name, kerbs]) => h("li.unswept",
    h(".grow", h("button.place", { onclick: () => map.focusPoints(kerbs.flatMap(({ geometry }) => geometry.coordinates)) }, name)),
    h("span.small.muted", distance(metresOf(kerbs))));
  return [
    !left.length && h("p", t("today.machines_cover")),
    h("ul.list", machines.map((machine) => machineRow(machine, isOut(machine)))),
    left.length > 0 && h("details", h("summary", t("today.streets_left", { count: streets.length })), h("ul.list", streets.map(street))),
  ];
}
