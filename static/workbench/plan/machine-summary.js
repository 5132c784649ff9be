// The machines' figures: the day's work, how near the bound it is, and what is left.
import { api } from "../../shared/api.js";
import { h } from "../../shared/dom.js";
import { distance, kilometres, number, percent, t } from "../../shared/i18n.js";
import { showPoints } from "../map/fit.js";
import { go } from "../router.js";
import { mayPlan } from "../session.js";
import { button, longList, note, rowButton, section, table, tiles } from "../widgets.js";
import { shiftChart } from "./chart.js";
import { addVersion } from "./versions.js";

export const machineHeadline = (summary) => tiles([
  [number(summary.machines), t("figure.machines")],
  [kilometres(summary.machine_swept_km), t("machines.swept")],
  [kilometres(summary.machine_route_km), t("machines.driven")],
  [`${number(summary.machine_hours, 1)} h`, t("machines.hours")],
  [kilometres(summary.machine_bound_km), t("machines.bound")],
  [percent(summary.machine_gap, 1), t("machines.gap")],
]);

/** Plans made before there were bounds have none. */
export const machineQuality = ({ machines, machines_bound: least, machine_route_km: km, machine_bound_km: bound, machine_gap: gap }) => [
  bound > 0 && h("p", t("machines.quality", { km: kilometres(km), bound: kilometres(bound), gap: percent(gap, 1) })),
  least > 0 && h("p", t(machines <= least ? "machines.fewest" : "machines.at_least", { count: least })),
];

export function machineDaySection({ model }) {
  const { summary } = model, daily = ["machine_tips", "machine_refills", "machine_cross_turns", "machine_u_turns", "machine_streets_left"];
  const rows = daily.filter((name) => summary[name] > 0).map((name) => [t(`figure.${name}`), number(summary[name], 1)]);
  if (summary.machines > 1 && summary.machine_bound_km) rows.push([t("machines.overlap"), percent(summary.machine_overlap)]);
  return section("machines.day", [shiftChart(model), rows.length > 0 && table([t("machines.all"), ""], rows)], { open: true });
}

/** The kerbs that no machine sweeps, street by street. Each row shows its kerbs on the map. */
export function leftSection({ model, layers, workspace }) {
  const streets = [...Map.groupBy(model.left, ({ street, reason }) => `${reason} ${street}`).values()]
    .map((kerbs) => ({ ...kerbs[0], kerbs, metres: kerbs.reduce((sum, { metres }) => sum + metres, 0) })).sort((a, b) => b.metres - a.metres);
  const show = (kerbs) => {
    layers.show("left", true);
    showPoints(workspace.map, kerbs.flatMap(({ line }) => line), 17);
  };
  const row = ({ street, reason, kerbs, metres }) =>
    rowButton(() => show(kerbs), h("span.grow", street ?? t("machines.unnamed"), note(t(`reason.${reason}`))), h("span.small.whole", distance(metres)));
  const total = h("span.badge.warning", distance(streets.reduce((sum, { metres }) => sum + metres, 0)));
  return streets.length > 0 && section("layer.left", longList(streets, row, 8), { badge: total });
}

/** Takes up the planner's offer to give far-flung kerbs to the sweepers. */
export function scrapsOffer({ model, plan }) {
  const accept = async () => {
    const { settings } = await api.get(`/plans/${plan.id}/request`);
    const made = await addVersion(plan, "replan", { settings: { ...settings, machine: { ...settings.machine, scraps_to_beats: true } } });
    if (made) go(`/plans/${made.id}`);
  };
  return mayPlan() && model.notices.some(({ code }) => code === "result.machine_scraps") && h(".row", button(t("machines.give_scraps"), accept));
}
