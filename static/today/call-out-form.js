// Entering one call-out.
import { api } from "../shared/api.js";
import { h } from "../shared/dom.js";
import { toast } from "../shared/feedback.js";
import { t } from "../shared/i18n.js";
import { askAndSend, field } from "./dialog.js";

const KINDS = ["complaint", "drain", "market", "other"];
const PRIORITIES = { 1: "low", 3: "normal", 10: "high", 30: "urgent" };

export const priorityName = (value) =>
  value in PRIORITIES ? t(`today.priority_${PRIORITIES[value]}`) : `${t("today.priority_label")} ${value}`;

export async function askForCallOut(page, at) {
  const content = [
    h(".pair",
      field(t("today.kind"), h("select", { name: "kind" }, KINDS.map((kind) => h("option", { value: kind }, t(`today.kind_${kind}`))))),
      field(t("today.priority_label"), h("select", { name: "priority", value: 3 },
        Object.keys(PRIORITIES).map((value) => h("option", { value }, priorityName(value)))))),
    field(t("today.note"), h("input", { name: "note", maxlength: 500, autocomplete: "off" })),
    field(t("today.minutes"), h("input.short", { name: "minutes", type: "number", min: 0, max: 720, value: 20, required: true })),
    h(".pair",
      field(t("today.earliest"), h("input", { name: "earliest", type: "time" })),
      field(t("today.latest"), h("input", { name: "latest", type: "time" }))),
  ];
  const objection = ({ earliest, latest }) => latest && earliest > latest && t("today.times_reversed");
  // With one key for all tries, an answer that was lost on the way adds nothing twice.
  const headers = { "Idempotency-Key": crypto.getRandomValues(new Uint32Array(4)).join("-") };
  const added = await askAndSend(t("today.new_call_out"), content, t("today.save"), objection, (given) =>
    api.post(`${page.path}/call-outs`, {
      ...given,
      at,
      minutes: Number(given.minutes),
      priority: Number(given.priority),
      earliest: given.earliest || null,
      latest: given.latest || null,
    }, { headers }));
  if (!added) return;
  await page.reload();
  toast(added.reason_text ?? t("today.booked", added), added.reason_text ? "warning" : "info");
}
