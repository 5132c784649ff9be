// Rules that set the service, frequency or effort of a street, a class of street or some kerbs.
import { api } from "../../shared/api.js";
import { h } from "../../shared/dom.js";
import { ask, toast } from "../../shared/feedback.js";
import { number, t } from "../../shared/i18n.js";
import { previewTable } from "../../shared/table-preview.js";
import { button, field, fileButton, iconButton, longList, note, select } from "../widgets.js";
import { classOptions } from "./street-classes.js";

const EFFORTS = { 0.5: "light", 1: "normal", 1.5: "heavy", 2: "very_heavy", 3: "extreme" };

export const CHOICES = {
  service: () => ["manual", "machine", "none"].map((service) => [service, t(`service.${service}`)]),
  frequency: () => ["daily", "alternate", "weekly"].map((frequency) => [frequency, t(`frequency.${frequency}`)]),
  effort: () => Object.keys(EFFORTS).map(Number).sort().map((factor) => [factor, `${t(`leaves.${EFFORTS[factor]}`)} (× ${number(factor, 1)})`]),
};

function describe({ street, highway, kerbs, polygon, service, frequency, effort }) {
  const where = [street, highway && t(`class.${highway}`), kerbs && t("kerbs.count", { count: kerbs.length }), polygon && t("rule.area")];
  const what = [service && t(`service.${service}`), frequency && t(`frequency.${frequency}`), effort && `${t("rule.effort")} × ${number(effort, 2)}`];
  return [where, what].map((words) => words.filter(Boolean).join(", "));
}

export const ruleList = (draft) => draft.list("rules").length > 0 && longList(draft.list("rules"), (rule) => {
  const [name, effect] = describe(rule);
  return [h(".grow", name, note(effect)), iconButton("trash", t("shell.remove_named", { name }), () => draft.remove("rules", rule))];
}, 10);

async function addRule(draft) {
  const optional = (name, options) => field(t(`rule.${name}`), select([["", "—"], ...options], { name }));
  const given = await ask(t("rule.add"), [
    note(t("rule.add_help")),
    h(".columns", field(t("rule.street"), h("input", { name: "street", maxlength: 200 })), optional("highway", classOptions())),
    h(".columns.small-columns", Object.entries(CHOICES).map(([name, options]) => optional(name, options()))),
  ], t("shell.add"), ({ street, highway, ...effects }) => ((street.trim() || highway) && Object.values(effects).some(Boolean) ? null : t("rule.incomplete")));
  if (!given) return;
  const filled = Object.entries(given).filter(([, value]) => value.trim());
  draft.add("rules", Object.fromEntries(filled.map(([name, value]) => [name, name === "effort" ? Number(value) : value.trim()])));
}

export function rulesEditor({ draft, kerbs }) {
  const importTable = async (file) => {
    const form = await previewTable("/imports/rules/preview", file);
    if (!form) return;
    const { rules } = await api.post("/imports/rules", form);
    draft.set(["rules"], [...draft.list("rules"), ...rules]);
    toast(t("rule.imported", { count: rules.length }));
  };
  return [
    note(t("rule.help")), ruleList(draft), kerbs.answer?.notices.map(({ text }) => h("p.notice.warning.small", text)),
    h(".row", button(t("rule.add"), () => addRule(draft), { symbol: "plus" }), fileButton(t("shell.import_table"), importTable, { name: "rules" })),
    note(t("rule.columns")),
  ];
}
