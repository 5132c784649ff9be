// Undo, whether the draft is saved, and the button that turns it into a plan.
import { api } from "../../shared/api.js";
import { h } from "../../shared/dom.js";
import { ask, clearToasts, toast } from "../../shared/feedback.js";
import { t } from "../../shared/i18n.js";
import { icon } from "../icons.js";
import { addVersion } from "../plan/versions.js";
import { go } from "../router.js";
import { button, iconButton, onUndoKeys, radio, refill } from "../widgets.js";

async function askHowToReplan({ summary }) {
  const choice = (value, checked) => radio(t(`replan.${value}`), t(`replan.${value}_help`), { name: "keep", value, checked });
  const withoutBeats = radio(t("replan.version"), t("replan.version_help"), { name: "keep", value: "most", checked: true });
  return (await ask(t("replan.title"), [summary.beats ? [choice("most", true), choice("locked")] : withoutBeats, choice("separate")], t("replan.go")))?.keep;
}

async function makePlan({ draft, plan, base, step }) {
  clearToasts();
  if (!(await api.post("/settings/check", draft.settings)).valid) {
    toast(t("settings.fix_first"), "error");
    return step === "settings" ? document.querySelector(".panel [aria-invalid=true]")?.focus() : go(`${base}/settings`);
  }
  const keep = plan?.status === "ready" ? await askHowToReplan(plan) : "separate";
  if (!keep) return;
  const request = { ...draft.value, zones: { type: "FeatureCollection", features: draft.zones } };
  if (keep === "separate" && plan?.status === "ready" && request.name === plan.name) request.name = t("scenario.name", plan).slice(0, 200);
  const made = await (keep === "separate" ? start(request, plan) : addVersion(plan, "replan", { ...request, keep }));
  if (!made) return;
  await draft.discard();
  // A first try that failed or was cancelled holds nothing but the settings now carried on.
  if (plan && !plan.parent_id && ["failed", "cancelled"].includes(plan.status)) await api.delete(`/plans/${plan.id}`);
  go(`/plans/${made.id}`);
}

/** A re-plan that failed is tried again from the version before it. */
async function start(request, plan) {
  if (!plan?.parent_id || plan.status === "ready") return api.post("/plans", request);
  return addVersion(await api.get(`/plans/${plan.parent_id}`), "replan", request);
}

export function draftFooter(context) {
  const { workspace, draft, plan, base, step, signal } = context;
  const discard = async () => {
    if (!(await ask(t("draft.discard"), h("p", t("draft.discard_help")), t("draft.discard")))) return;
    await draft.discard();
    go(`${base}/${step}`);
  };
  const draw = () => refill(workspace.footer,
    h(".row", iconButton("undo", t("shell.undo"), () => draft.undo(), { disabled: !draft.canUndo }),
      h("span.grow.small.muted.save-status", draft.id || draft.status !== "saved" ? t(`draft.${draft.status}`) : t("draft.untouched")),
      plan && draft.id && button(t("draft.discard"), discard, { look: ".quiet.small" })),
    h(".row.even",
      step === "review" ? h("a.button.large", { href: `#${base}/settings` }, t("review.next"))
        : h("a.button.large", { href: `#${base}/review` }, icon("back"), t("step.review")),
      planButton));
  const planButton = button(t(plan?.status === "ready" ? "replan.open" : "draft.plan"), () => makePlan(context), { look: ".primary.large" });
  draft.addEventListener("status", draw, { signal });
  onUndoKeys(signal, () => draft.undo());
  draw();
}
