// One setting as a labelled control, with its unit, its help and room for what is wrong with it.
import { h } from "../../shared/dom.js";
import { hasMessage, shownAmount, t } from "../../shared/i18n.js";
import { iconButton, select } from "../widgets.js";
import { parseNumber, rangeInWords, typedForm } from "./numbers.js";
import { SETTINGS } from "./setting-list.js";

/** A converted value is rounded, or 500 m would show as 1640.41994751 ft. */
const CONVERTED_DIGITS = 5;

/** A machine takes these from the trucks, unless it is given its own. */
const AS_TRUCKS = ["no_cross_turn_at_signals", "height_metres", "width_metres", "weight_tonnes"];

export const choiceName = (value) => t(hasMessage(`frequency.${value}`) ? `frequency.${value}` : `choice.${value}`);

/** What a stored value is multiplied by to be shown. A rate such as minutes_per_100m has a factor of its own. */
export function scaleOf(table, name) {
  const unit = SETTINGS[table][name], own = shownAmount(1, name);
  return unit === "percent" ? 100 : own === 1 ? shownAmount(1, unit) : own;
}

function ruleFor(schema, table, name) {
  const rule = schema.$defs[schema.properties[table].$ref.split("/").at(-1)].properties[name];
  return rule.anyOf?.[0] ?? rule;
}

/** The control for a rule, how to read it (undefined when blank), and how to show a value in it. */
function controlFor(rule, scale) {
  if (rule.type === "boolean") {
    const input = h("input", { type: "checkbox" });
    return { input, read: () => input.checked, write: (value) => (input.checked = value) };
  }
  if (rule.type === "string") {
    const input = rule.enum ? select(rule.enum.map((value) => [value, choiceName(value)]))
      : h("input", { type: rule.pattern ? "time" : "text", maxlength: rule.maxLength });
    return { input, read: () => input.value || undefined, write: (value) => (input.value = rule.pattern && value ? value.padStart(5, "0") : (value ?? "")) };
  }
  const input = h("input.number", { inputmode: "decimal", autocomplete: "off" });
  const read = () => {
    const value = parseNumber(input.value);
    return Number.isFinite(value) ? value / scale : input.value.trim() || undefined;
  };
  return { input, read, write: (value) => (input.value = typeof value === "number" ? typedForm(Number.isInteger(scale) ? value * scale : Number((value * scale).toPrecision(CONVERTED_DIGITS))) : (value ?? "")) };
}

/** `zone` is the zone whose own value this is, or empty. `refresh(errors)` follows the draft. */
export function settingField({ draft, defaults, schema, checked }, zone, table, name) {
  const path = zone ? ["zones", zone, table, name] : [table, name], code = `setting.${table}.${name}`, id = `${table}-${name}`;
  const rule = ruleFor(schema, table, name), unit = SETTINGS[table][name], scale = scaleOf(table, name);
  const { input, read, write } = controlFor(rule, scale);
  // The checked settings know defaults that depend on others, such as the shortest beat.
  const inherited = () => (zone ? draft.get(table, name) : undefined) ?? (draft.get(table, name) === undefined ? checked.settings ?? defaults : defaults)[table][name];
  const ofTrucks = () => (table === "machine" && AS_TRUCKS.includes(name) ? draft.get("trucks", name) ?? defaults.trucks[name] : undefined);
  const show = () => write(draft.get(...path) ?? inherited() ?? ofTrucks());
  const fault = h("p.fault.small", { id: `${id}-fault`, "aria-live": "polite" }), unitText = h("span.unit.muted.small", { id: `${id}-unit` });
  const reset = iconButton("undo", t(zone ? "settings.reset_zone" : "settings.reset", { name: t(code) }), () => {
    draft.set(path, undefined);
    show();
    input.focus();
  });
  Object.assign(input, { id, name: `${table}.${name}` });
  input.setAttribute("aria-describedby", `${id}-unit ${id}-help ${id}-fault`);
  input.addEventListener("input", () => draft.set(path, read()));
  input.addEventListener("blur", show);

  function refresh(errors) {
    const isMinimum = table === "sweepers" && name === "min_minutes";
    const error = errors.find(({ field }) => field === path.join(".") || (isMinimum && field === path.slice(0, -1).join(".")));
    const isOwn = error?.field === path.join(".");
    fault.textContent = !error ? "" : !isOwn ? t("settings.min_above_max") : rule.maximum ? rangeInWords(rule, scale) : error.detail;
    input.setAttribute("aria-invalid", Boolean(error));
    reset.style.visibility = draft.get(...path) === undefined ? "hidden" : "";
    unitText.textContent = unit === "money" ? (draft.get("costs", "currency") ?? "") : unit && t(`unit.${unit}`);
    if (document.activeElement !== input) show();
    if (code === "setting.solver.mip") element.hidden = !error && draft.get("solver", "method") !== "published";
    return error;
  }

  const help = h("p.muted.small", { id: `${id}-help` }, hasMessage(`${code}.help`) && t(`${code}.help`));
  const element = h(`.setting${rule.enum ? ".wide" : ""}`, h("label", { for: id }, t(code)), h(".control", reset, input, unitText), help, fault);
  return { element, refresh };
}
