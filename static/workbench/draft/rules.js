// Rules that set the service, frequency or effort of a street, a class of street or some kerbs.
import { api } from "../../shared/api.js";
import { h } from "../../shared/dom.js";
import { ask, toast } from "../../shared/feedback.js";
import { hasMessage, number, t } from "../../shared/i18n.js";
import { previewTable } from "../../shared/table-preview.js";
import { button, field, fileButton, iconButton, longList, note, select } from "../widgets.js";
import { kerbNotices } from "./kerb-notices.js";
import { classOptions } from "./street-classes.js";
import { checkRow } from "./weekdays.js";
import { whenFields } from "./when-field.js";

const EFFORTS = { 0.5: "light", 1: "normal", 1.5: "heavy", 2: "very_heavy", 3: "extreme" };

export const CHOICES = {
  service: () => ["manual", "machine", "none"].map((service) => [service, t(`service.${service}`)]),
  frequency: () => ["daily", "three_a_week", "alternate", "twice_a_week", "weekly", "fortnightly", "monthly"].map((frequency) => [frequency, t(`frequency.${frequency}`)]),
  effort: () => Object.keys(EFFORTS).map(Number).sort().map((factor) => [factor, `${t(`leaves.${EFFORTS[factor]}`)} (× ${number(factor, 1)})`]),
};

const SIDES = ["north", "northeast", "east", "southeast", "south", "southwest", "west", "northwest", "odd", "even"];
const frequencyName = (frequency) => (hasMessage(`frequency.${frequency}`) ? t(`frequency.${frequency}`) : frequency);

function describe({ street, highway, kerbs, polygon, from_street: from, to_street: to, side, service, frequency, effort, when, season, shifts, narrow }) {
  const where = [street, from && t("rule.between", { from, to }), side && t(`side.${side}`).toLowerCase(), highway && t(`class.${highway}`),
    kerbs && t("kerbs.count", { count: kerbs.length }), polygon && t("rule.area")];
  const what = [service && t(`service.${service}`), frequency && frequencyName(frequency), when, season, ...(shifts ?? []),
    typeof narrow === "boolean" && t(`rule.narrow_${narrow}`), effort && `${t("rule.effort")} × ${number(effort, 2)}`];
  return [where, what].map((words) => words.filter(Boolean).join(", "));
}

export const ruleList = (draft) => draft.list("rules").length > 0 && longList(draft.list("rules"), (rule) => {
  const [name, effect] = describe(rule);
  return [h(".grow", name, note(effect)), iconButton("trash", t("shell.remove_named", { name }), () => draft.remove("rules", rule))];
}, 10);

async function addRule(draft) {
  const optional = (name, options) => field(t(`rule.${name}`), select([["", "—"], ...options], { name }));
  const typed = (name) => field(t(`rule.${name}`), h("input", { name, maxlength: 200 }));
  const folded = (code, ...content) => h("details.more", h("summary", t(code)), h(".stack", content));
  const named = (list) => (draft.get("calendar", list) ?? []).filter(({ sweep }) => sweep !== false).map(({ name }) => [name, name]);
  let shifts = [];
  const isWhole = ({ street, highway, service, frequency, effort, when, narrow }) => (street.trim() || highway) && (narrow || service || frequency || effort || when.trim() || shifts.length);
  const given = await ask(t("rule.add"), [
    note(t("rule.add_help")),
    h(".columns", typed("street"), optional("highway", classOptions())),
    folded("rule.stretch", h(".columns", typed("from_street"), typed("to_street")), optional("side", SIDES.map((side) => [side, t(`side.${side}`)]))),
    h(".columns.small-columns", Object.entries(CHOICES).map(([name, options]) => optional(name, options()))),
    named("seasons").length > 0 && optional("season", named("seasons")),
    named("shifts").length > 1 && checkRow(t("rule.shifts"), named("shifts"), [], (chosen) => (shifts = chosen)),
    optional("narrow", ["true", "false"].map((value) => [value, t(`rule.narrow_${value}`)])),
    folded("when.title", whenFields()),
  ], t("shell.add"), (values) => (isWhole(values) ? null : t("rule.incomplete")));
  if (!given) return;
  const filled = Object.entries(given).filter(([, value]) => value.trim());
  const rule = Object.fromEntries(filled.map(([name, value]) => [name, ["effort", "narrow"].includes(name) ? JSON.parse(value) : value.trim()]));
  draft.add("rules", shifts.length ? { ...rule, shifts } : rule);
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
    note(t("rule.help")), ruleList(draft), kerbNotices(kerbs),
    h(".row", button(t("rule.add"), () => addRule(draft), { symbol: "plus" }), fileButton(t("shell.import_table"), importTable, { name: "rules" })),
    note(t("rule.columns")),
  ];
}
