// Two plans side by side: their maps, which move together, their figures and their settings.
import { api } from "../../shared/api.js";
import { fill, h } from "../../shared/dom.js";
import { duration, number, percent, setUnits, t } from "../../shared/i18n.js";
import { boundsOf, corners } from "../map/geometry.js";
import { townMap } from "../map/town-map.js";
import { changeList } from "../plan/changes.js";
import { machineLayers, PlanLayers } from "../plan/layers.js";
import { isMachineLed, keepColours, loadPlanModel, shownFigure } from "../plan/model.js";
import { heading, loading, note, table } from "../widgets.js";
import { differences } from "./differences.js";

/** Each figure's decimals. */
const BY_HAND = { sweepers: 0, staff_with_reserve: 0, beats: 0, short_beats: 0, longest_minutes: 0, manual_km: 1, walked_km: 1, piles: 0, trucks: 0, truck_km: 1 };
const BY_MACHINE = {
  machines: 0, machine_km: 1, machine_swept_km: 1, machine_route_km: 1, machine_bound_km: 1, machine_gap: 3, machine_hours: 1, machine_left_km: 1,
  machine_tips: 1, machine_refills: 1, machine_cross_turns: 0, machine_u_turns: 0,
};
const COSTS = { yearly_fuel_litres: 0, yearly_cost: 0 };

function figureRows([a, b]) {
  const figures = [a, b].some(isMachineLed) ? { ...BY_MACHINE, ...COSTS, ...BY_HAND } : { ...BY_HAND, ...BY_MACHINE, ...COSTS };
  return Object.entries(figures).filter(([name]) => a[name] || b[name]).map(([name, decimals]) => {
    const write = name.endsWith("minutes") ? duration : name.endsWith("gap") ? (share) => percent(share, 1) : (value) => number(value, decimals);
    const change = Number((shownFigure(b, name).toFixed(decimals) - shownFigure(a, name).toFixed(decimals)).toFixed(decimals));
    const cell = (summary) => `${write(shownFigure(summary, name))} ${name === "yearly_cost" ? summary.currency : ""}`.trim();
    return [t(`figure.${name}`), cell(a), cell(b), change ? h("strong", `${change > 0 ? "+" : "−"}${write(Math.abs(change))}`) : "="];
  });
}

function moveTogether(maps) {
  let leader = null;
  for (const [map, other] of [maps, maps.toReversed()]) {
    map.on("move", () => {
      if (leader) return;
      leader = map;
      other.setView(map.getCenter(), map.getZoom(), { animate: false });
      leader = null;
    });
  }
}

export async function comparePage(page, ...ids) {
  const { signal } = page, fetchBoth = (part) => Promise.all(ids.map((id) => api.get(`/plans/${id}${part}`, {}, page)));
  const [plans, requests] = await Promise.all([fetchBoth(""), fetchBoth("/request")]);
  const models = await Promise.all(plans.map((plan) => loadPlanModel(plan, signal)));
  if (plans[0].lineage_id === plans[1].lineage_id) keepColours(models[1].beats, models[0].beatsById);
  setUnits(models[1].settings.display?.units);
  const canvases = plans.map(() => h(".map")), beats = h("div", loading()), settings = differences(requests);
  const side = (plan, index) => h("figure.card.compared",
    h("figcaption.row", h("span.ordinal", "AB"[index]), h("a.strong.grow", { href: `#/plans/${plan.id}` }, plan.name), h("span.badge", t("versions.number", plan))),
    canvases[index]);
  page.show(h(".sheet.wide.stack", heading(t("compare.title")), h(".pair", plans.map(side)),
    h(".pair",
      h("section.card.stack", h("h2", t("compare.figures")), table(["", "A", "B", t("compare.change")], figureRows(plans.map(({ summary }) => summary)))),
      h(".stack",
        h("section.card.stack", h("h2", t("compare.settings")), settings.length ? table(["", "A", "B"], settings) : note(t("compare.same_settings"))),
        models.some((model) => model.beats.length) && h("section.card.stack", h("h2", t("compare.beats")), beats)))), { title: t("compare.title") });

  const bounds = boundsOf(models.flatMap((model) => corners(model.bounds)));
  const maps = models.map((model, index) => {
    const map = townMap(canvases[index], model.plan.map_id, bounds, signal);
    canvases[index].setAttribute("aria-label", `${t("shared.map")} ${"AB"[index]}`);
    new PlanLayers(map, model, new Set(["beats", "piles", "truck", "zones", ...machineLayers(model)]), signal);
    return map;
  });
  moveTogether(maps);
  fill(beats, changeList(await api.get(`/plans/${ids[1]}/changes`, { since: ids[0] }, page)));
}
