// A plan's versions, and adding one without passing over another planner's.
import { api } from "../../shared/api.js";
import { h } from "../../shared/dom.js";
import { ask } from "../../shared/feedback.js";
import { dateTime, t } from "../../shared/i18n.js";
import { go } from "../router.js";
import { mayPlan } from "../session.js";
import { listAll } from "../waiting.js";
import { button, longList, note } from "../widgets.js";

const LOOKS = { published: ".good", failed: ".error", queued: ".warning", running: ".warning", cancelled: "" };

export function statusBadge(resource) {
  const status = resource.published_at ? "published" : resource.status;
  return status in LOOKS && h(`span.badge${LOOKS[status]}`, t(`status.${status}`));
}

/** `versions` are newest first. */
const latestOf = (versions) => versions.find(({ status }) => status !== "failed" && status !== "cancelled");

export const versionLine = (plan) =>
  h("p.muted.small", [t("versions.number", plan), plan.created_by, dateTime(plan.created_at)].join(" · "), " ", statusBadge(plan));

export function newerVersionNotice({ plan, versions }) {
  const latest = latestOf(versions);
  return latest.id !== plan.id && h("p.notice.warning.small", t("versions.newer"), " ", h("a", { href: `#/plans/${latest.id}` }, t("versions.open", latest)));
}

/**
 * Posts to a plan's `versions` or `replan`. If there is a later version, the planner chooses:
 * `onLook(latest)` is called and the result is null, or the new version goes after it.
 */
export async function addVersion(plan, route, body, onLook = () => {}) {
  for (let latestId = body.latest_id; ;) {
    try {
      return await api.post(`/plans/${plan.id}/${route}`, { ...body, latest_id: latestId });
    } catch (error) {
      if (error.problem?.code !== "version.not_latest") throw error;
      const latest = latestOf(await listAll("/plans", { lineage_id: plan.lineage_id }));
      const look = button(t(body.edits?.length ? "versions.carry_over" : "versions.open", latest), ({ target }) => {
        target.closest("dialog").close();
        onLook(latest);
        go(`/plans/${latest.id}/${body.edits?.length ? "adjust" : "plan"}`);
      });
      const content = [h("p", error.message), h(".row", look), note(t("versions.conflict_help", latest))];
      if (!(await ask(t("versions.conflict"), content, t("versions.save_anyway")))) return null;
      latestId = latest.id;
    }
  }
}

export function versionsTab({ plan, versions }) {
  const latest = latestOf(versions);
  const restore = async () => go(`/plans/${(await addVersion(plan, "versions", { latest_id: latest.id }))?.id ?? plan.id}`);
  const row = (version) => [
    h(".grow", h("a.strong", { href: `#/plans/${version.id}?tab=versions`, "aria-current": version.id === plan.id ? "page" : null }, t("versions.number", version)), " ", statusBadge(version),
      note([t(`origin.${version.origin}`), version.created_by, dateTime(version.created_at)].join(" · "))),
    version.id === plan.id ? h("span.badge", t("versions.shown"))
      : version.status === "ready" && h("a.button", { href: `#/compare/${version.id}/${plan.id}` }, t("compare.verb")),
  ];
  return [note(t("versions.help")), longList(versions, row), mayPlan() && latest.id !== plan.id && h(".row", button(t("versions.restore"), restore, { symbol: "undo" }))];
}
