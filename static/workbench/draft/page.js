// Steps 2 and 3, for a new plan or for planning an existing one again.
import { api } from "../../shared/api.js";
import { h } from "../../shared/dom.js";
import { setUnits, t } from "../../shared/i18n.js";
import { polygonsOf } from "../map/geometry.js";
import { Workspace } from "../map/workspace.js";
import { progressCard } from "../plan/progress.js";
import { draftFrom } from "../plan/scenarios.js";
import { go } from "../router.js";
import { mayPlan } from "../session.js";
import { isUnfinished, untilFinished } from "../waiting.js";
import { button, heading } from "../widgets.js";
import { Draft } from "./draft.js";
import { draftFooter } from "./footer.js";
import { KerbLayer } from "./kerb-layer.js";
import { drawMarks } from "./marks.js";
import { mapChanger, reviewPanel } from "./review.js";
import { settingsPanel } from "./settings.js";

export async function draftPage(page, id, step) {
  const draft = await Draft.load(id, () => api.get(`/drafts/${id}`, {}, page));
  if (draft.planId) return go(`/plans/${draft.planId}/${step}`, { replace: true });
  await showDraft(page, draft, { step, base: `/drafts/${id}`, reachable: ["review", "settings"] });
}

export async function replanPage(page, planId, step) {
  const plan = await api.get(`/plans/${planId}`, {}, page);
  const draft = await Draft.load(planId, async () => {
    const [started] = (await api.get("/drafts", { plan_id: planId }, page)).items;
    return started ? api.get(`/drafts/${started.id}`, {}, page) : { ...(await draftFrom(plan)), plan_id: planId };
  });
  await showDraft(page, draft, { step, base: `/plans/${planId}` }, plan);
}

async function readyMap(page, draft, header) {
  const path = `/maps/${draft.value.map_id}`, map = await api.get(path, {}, page);
  if (!isUnfinished(map)) return map;
  const progress = progressCard(t("review.reading", map), { stages: [] });
  page.show(progress.element, header);
  progress.update(map);
  return untilFinished(path, page.signal, progress.update);
}

function unreadableMap(draft, map) {
  const giveUp = async () => {
    await draft.discard();
    go(draft.planId ? `/plans/${draft.planId}` : "/");
  };
  return h(".centred", h(".card.stack.narrow", heading(t("review.unreadable", map)), h("p.notice.error", { role: "alert" }, map.error),
    mayPlan() && h(".row", mapChanger(draft, t("review.other_file"), ".primary"), button(t("shared.cancel"), giveUp))));
}

async function showDraft(page, draft, steps, plan = null) {
  const { signal } = page, header = { title: draft.value.name, ...steps };
  const map = await readyMap(page, draft, header);
  if (map.status !== "ready") return page.show(unreadableMap(draft, map), header);
  const followUnits = () => setUnits(draft.get("display", "units"));
  followUnits();
  draft.addEventListener("change", followUnits, { signal });
  const [report, defaults, schema] = await Promise.all(
    [api.get(`/maps/${map.id}/report`, { units: draft.get("display", "units") }, page), api.get("/settings/defaults", {}, page), api.get("/settings/schema", {}, page)]);
  const focus = draft.zones.flatMap(({ geometry }) => polygonsOf(geometry).flat(2));
  const workspace = new Workspace(page, header, { mapId: map.id, bounds: report.bounds, viewKey: plan?.lineage_id ?? draft.key, focus });
  const context = { signal, workspace, draft, map, plan, report, defaults, schema, ...steps };
  context.onChange = (listener) => draft.addEventListener("change", listener, { signal });
  context.kerbs = new KerbLayer(context);
  drawMarks(context);
  const title = heading(t(`${steps.step}.title`));
  workspace.body.append(title, h(".stack", (steps.step === "review" ? reviewPanel : settingsPanel)(context)));
  title.focus();
  if (mayPlan()) draftFooter(context);
}
