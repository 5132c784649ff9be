// The form with which a crew reports a problem.
import { h } from "../shared/dom.js";
import { ask } from "../shared/feedback.js";
import { t } from "../shared/i18n.js";

const KINDS = ["parked_cars", "street_closed", "dumping", "drain", "other"];

/** Resolves to the report, placed where the phone is or else at the chosen step; or to null. */
export async function askForReport(step, position) {
  const place = position ? t("crew.report_here") : step && t("crew.report_at_step", { n: String(step.number) });
  const answer = await ask(t("crew.report"), [
    h("fieldset", { "aria-label": t("crew.report") }, KINDS.map((kind) =>
      h("label.check", h("input", { type: "radio", name: "kind", value: kind, required: true }), t(`report.${kind}`)))),
    h("label.field", h("span", t("crew.report_note")), h("textarea", { name: "note", rows: 2, maxlength: 1000 })),
    place && h("p.muted", place),
  ], t("crew.report_send"));
  if (!answer) return null;
  const atStep = step && { street: step.street?.slice(0, 300), location: step.line[Math.floor(step.line.length / 2)] };
  return { kind: answer.kind, note: answer.note.trim(), ...(position ? { location: position } : atStep) };
}
