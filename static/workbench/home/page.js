// The first step, with all the work that is already here.
import { api } from "../../shared/api.js";
import { h } from "../../shared/dom.js";
import { dateTime, t } from "../../shared/i18n.js";
import { crewCount } from "../plan/model.js";
import { statusBadge } from "../plan/versions.js";
import { mayPlan } from "../session.js";
import { isUnfinished, latestOnly, listAll } from "../waiting.js";
import { askName, button, confirmDelete, heading, iconButton, longList, note, refill } from "../widgets.js";
import { dropZone, fetchCard, sampleCard, startDraft } from "./upload.js";

export async function homePage({ show, signal }) {
  const lists = h(".stack");
  const refreshSoon = latestOnly(refresh, signal, 3000);

  async function refresh() {
    const [plans, drafts, maps] = await Promise.all([
      listAll("/plans", { latest: true }, { signal }), listAll("/drafts", {}, { signal }), listAll("/maps", {}, { signal }),
    ]);
    const card = (code, items, row) => items.length > 0 && h("section.card.stack.tight", h("h2", t(code)), longList(items, row, 10));
    refill(lists,
      card("home.plans", plans, planRow) || (!mayPlan() && h("p.card", t("home.viewer_empty"))),
      mayPlan() && [card("home.drafts", drafts, draftRow), card("home.maps", maps, mapRow)]);
    if ([...plans, ...maps].some(isUnfinished)) refreshSoon();
  }

  const renamer = (path, name) => iconButton("edit", t("shell.rename_named", { name }), async () => {
    const given = await askName(t("shell.rename_named", { name }), name);
    if (given) await api.patch(path, { name: given }).then(refresh);
  });

  const remover = (name, consequence, remove) => iconButton("trash", t("shell.delete_named", { name }), async () => {
    if (await confirmDelete(name, consequence)) await remove().finally(refresh);
  });

  function planRow(plan) {
    // Published versions first, so that a planner who may not delete those loses nothing.
    const removeAll = async () => {
      const versions = await listAll("/plans", { lineage_id: plan.lineage_id });
      versions.sort((a, b) => Boolean(b.published_at) - Boolean(a.published_at) || a.version - b.version);
      for (const { id } of versions) await api.delete(`/plans/${id}`);
    };
    const facts = [t("versions.number", plan), plan.summary && crewCount(plan.summary), plan.created_by, dateTime(plan.created_at)];
    return [
      h(".grow", h("a.strong", { href: `#/plans/${plan.id}` }, plan.name), " ", statusBadge(plan), note(facts.filter(Boolean).join(" · "))),
      mayPlan() && [!plan.published_at && renamer(`/plans/${plan.id}`, plan.name), remover(plan.name, t("home.delete_plan"), removeAll)],
    ];
  }

  const draftRow = (draft) => [
    h(".grow", h("a.strong", { href: `#${draft.plan_id ? `/plans/${draft.plan_id}` : `/drafts/${draft.id}`}/review` }, draft.name),
      note(`${draft.updated_by} · ${dateTime(draft.updated_at)}`)),
    remover(draft.name, t("home.delete_draft"), () => api.delete(`/drafts/${draft.id}`)),
  ];

  const mapRow = (map) => [
    h(".grow", h("strong", map.name), " ", statusBadge(map), note(map.error ?? dateTime(map.created_at))),
    map.status !== "failed" && button(t("home.new_plan"), () => startDraft(map)),
    renamer(`/maps/${map.id}`, map.name),
    remover(map.name, t("home.delete_map"), () => api.delete(`/maps/${map.id}`)),
  ];

  await refresh();
  show(h(".sheet.stack",
    heading(t(mayPlan() ? "home.title" : "shell.all_plans")),
    mayPlan() && [h("p.lead", t("home.lead")), h(".start", dropZone(signal), sampleCard(), fetchCard())],
    lists), { step: mayPlan() && "upload" });
}
