// Steps 4 to 6: waiting for a plan, then looking at it, adjusting it and publishing it.
import { api } from "../../shared/api.js";
import { cycleDays, setCalendar } from "../../shared/cycle.js";
import { h } from "../../shared/dom.js";
import { setUnits, t } from "../../shared/i18n.js";
import { prepareStreets } from "../map/town-map.js";
import { Workspace } from "../map/workspace.js";
import { rememberInAddress } from "../router.js";
import { mayPlan } from "../session.js";
import { isUnfinished, listAll, untilFinished } from "../waiting.js";
import { button, heading } from "../widgets.js";
import { adjustPanel } from "./adjust.js";
import { machineLayers, PlanLayers } from "./layers.js";
import { addMapControls } from "./map-controls.js";
import { loadPlanModel } from "./model.js";
import { progressCard, STAGES } from "./progress.js";
import { publishPanel } from "./publish.js";
import { resultsPanel } from "./results.js";
import { Tour } from "./tour.js";

const MACHINE_STAGES = ["streets", "machine", "check"];
const PANELS = { plan: resultsPanel, adjust: adjustPanel, publish: publishPanel };
const FIRST_SHOWN = {
  plan: ["beats", "walks", "piles", "truck", "zones"],
  adjust: ["beats", "blocks", "walks", "piles", "truck", "zones"],
  publish: ["beats", "piles", "truck", "zones"],
};

async function waitFor(page, plan, header) {
  const { settings } = await api.get(`/plans/${plan.id}/request`, {}, page);
  const stages = settings.streets.service === "machine" && !settings.streets.on_foot.length ? MACHINE_STAGES : STAGES;
  const cancel = button(t("progress.cancel"), () => api.post(`/plans/${plan.id}/cancel`));
  const progress = progressCard(t("progress.title", plan), { stages, footer: mayPlan() && h(".row", cancel) });
  page.show(progress.element, header);
  progress.update(plan);
  return untilFinished(`/plans/${plan.id}`, page.signal, progress.update);
}

const stopped = (plan) => h(".centred", h(".card.stack.narrow",
  heading(t(`progress.${plan.status}`)),
  plan.error && h("p.notice.error", { role: "alert" }, plan.error),
  h("p", t("progress.nothing_lost")),
  h(".row",
    h("a.button.primary", { href: `#/plans/${plan.id}/settings` }, t("progress.to_settings")),
    plan.parent_id && h("a.button", { href: `#/plans/${plan.parent_id}` }, t("progress.to_parent")))));

export async function planPage(page, id, step = "plan") {
  const { signal, query } = page;
  let plan = await api.get(`/plans/${id}`, {}, page);
  const header = { title: plan.name, step, base: `/plans/${id}` }, unready = { ...header, step: "plan", reachable: ["review", "settings", "plan"] };
  if (isUnfinished(plan)) plan = await waitFor(page, plan, unready);
  if (plan.status !== "ready") return page.show(stopped(plan), unready);

  prepareStreets(plan.map_id, signal);
  const [model, versions] = await Promise.all([loadPlanModel(plan, signal), listAll("/plans", { lineage_id: plan.lineage_id }, page)]);
  setCalendar(model.overview.calendar);
  setUnits(model.settings.display?.units);
  model.day = cycleDays().find((day) => day === Number(query.get("day"))) ?? null;
  const bounds = model.bounds ?? (await api.get(`/maps/${plan.map_id}/report`, {}, page)).bounds;
  const workspace = new Workspace(page, header, { mapId: plan.map_id, bounds, viewKey: plan.lineage_id });
  const layers = new PlanLayers(workspace.map, model, new Set([...FIRST_SHOWN[step], ...machineLayers(model), ...(step === "adjust" && model.machines.length > 1 ? ["sweeping", "streets"] : [])]), signal);
  const context = { ...page, workspace, model, layers, plan, versions: versions.sort((a, b) => b.version - a.version) };
  context.tour = new Tour(context);
  addMapControls(context);
  model.addEventListener("change", () => signal.aborted || rememberInAddress({ day: model.day }));
  await PANELS[step](context);
  if (!signal.aborted) workspace.body.querySelector("h1")?.focus();
}
