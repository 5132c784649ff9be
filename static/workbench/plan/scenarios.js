// Trying other settings on a copy of a plan.
import { api } from "../../shared/api.js";
import { fill, h } from "../../shared/dom.js";
import { showError } from "../../shared/feedback.js";
import { t } from "../../shared/i18n.js";
import { withoutDefaults } from "../draft/paths.js";
import { go } from "../router.js";
import { mayPlan } from "../session.js";
import { listAll } from "../waiting.js";
import { askName, button, loading, longList, note } from "../widgets.js";
import { crewCount } from "./model.js";

/** The body of a draft that would make the same plan again. */
export async function draftFrom(plan) {
  const [{ map_id: mapId, settings, ...rest }, defaults] = await Promise.all([api.get(`/plans/${plan.id}/request`), api.get("/settings/defaults")]);
  const chosen = withoutDefaults(settings, defaults);
  // The default minimum follows a shortened shift, so it must be stated to stay what it was.
  if (chosen.sweepers?.max_minutes < defaults.sweepers.max_minutes) chosen.sweepers.min_minutes = settings.sweepers.min_minutes;
  // So does the list of streets swept on foot, which machines empty.
  if (chosen.streets?.service === "machine") chosen.streets.on_foot = settings.streets.on_foot;
  return { name: plan.name, map_id: mapId, content: { settings: chosen, ...rest } };
}

export function scenariosTab({ plan, signal }) {
  const others = h("div", loading());
  const copy = async () => {
    const name = await askName(t("scenario.copy"), t("scenario.name", plan).slice(0, 200));
    if (name) go(`/drafts/${(await api.post("/drafts", { ...(await draftFrom(plan)), name })).id}/settings`);
  };
  const row = (other) => [
    h(".grow", h("a.strong", { href: `#/plans/${other.id}` }, other.name),
      note([crewCount(other.summary), other.map_id !== plan.map_id && t("scenario.other_map")].filter(Boolean).join(" · "))),
    h("a.button", { href: `#/compare/${other.id}/${plan.id}`, "aria-label": t("compare.with", other) }, t("compare.verb")),
  ];
  listAll("/plans", { status: "ready" }, { signal }).then((plans) => {
    const latest = [...Map.groupBy(plans, (each) => each.lineage_id).values()].map(([newest]) => newest).filter((each) => each.lineage_id !== plan.lineage_id);
    latest.sort((a, b) => (b.map_id === plan.map_id) - (a.map_id === plan.map_id));
    fill(others, latest.length ? longList(latest, row) : note(t("scenario.none")));
  }).catch(showError);
  return [note(t("scenario.help")), mayPlan() && h(".row", button(t("scenario.copy"), copy, { symbol: "copy" })), others];
}
