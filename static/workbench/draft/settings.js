// The panel of step 3: every setting, for the town or for one zone, checked as it is typed.
import { api } from "../../shared/api.js";
import { fill, h } from "../../shared/dom.js";
import { t } from "../../shared/i18n.js";
import { mayPlan } from "../session.js";
import { latestOnly } from "../waiting.js";
import { field, note, radio, refill, section, select } from "../widgets.js";
import { calendarEditor } from "./calendar.js";
import { settingField } from "./fields.js";
import { crewsOf, methodChoice } from "./method.js";
import { machinePlaces } from "./places.js";
import { rosterEditor } from "./roster.js";
import { rulesEditor } from "./rules.js";
import { SETTINGS, ZONE_TABLES } from "./setting-list.js";
import { streetClassEditor } from "./street-classes.js";

const ORDER = ["sweepers", "trucks", "piles", "machine", "calendar", "frequencies", "streets", "rules", "staff", "roster", "costs", "display", "solver"];
const EDITORS = { calendar: calendarEditor, streets: streetClassEditor, rules: rulesEditor, roster: rosterEditor, machine: machinePlaces };
const FOR_HAND = ["sweepers", "trucks", "piles", "staff", "roster"];
/** Settings in shared tables that mean nothing without sweepers. */
const HAND_SETTINGS = ["frequencies.promote_blocks", "costs.sweeper_per_day", "solver.method", "solver.mip", "solver.tsp", "machine.scraps_to_beats"];

function basics({ draft, onChange }) {
  const name = h("input", { name: "name", maxlength: 200, oninput: () => name.value.trim() && draft.change({ name: name.value.trim() }) });
  const efforts = ["quick", "normal", "thorough"].map((effort) =>
    radio(t(`effort.${effort}`), t(`effort.${effort}_help`), { name: "effort", value: effort, onchange: () => draft.change({ effort }) }));
  const refresh = () => {
    if (document.activeElement !== name) name.value = draft.value.name;
    for (const { firstChild: input } of efforts) input.checked = input.value === draft.value.effort;
  };
  name.addEventListener("blur", refresh);
  onChange(refresh);
  refresh();
  return h("fieldset.stack", { disabled: !mayPlan() },
    field(t("settings.name"), name), h("fieldset", h("legend", t("effort.title")), h(".options", efforts)));
}

export function settingsPanel(given) {
  const checked = { errors: [], settings: null }, context = { ...given, checked };
  const { draft, kerbs, signal, onChange } = context, form = h("div"), elsewhere = h(".stack.tight");
  let fields = [], editors = [];

  function tableSection(zone, table) {
    const { hand } = crewsOf(context), names = Object.keys(SETTINGS[table] ?? {}).filter((name) => hand || !HAND_SETTINGS.includes(`${table}.${name}`));
    const fold = names.includes("more") ? names.indexOf("more") : names.length;
    const build = (some, from = table) => some.map((name) => fields[fields.push(settingField(context, zone, from, name)) - 1].element);
    const editor = EDITORS[table] && !zone && h(".stack.tight");
    if (editor) editors.push(() => refill(editor, EDITORS[table](context)));
    const content = h("fieldset.stack", { disabled: !mayPlan() }, table !== "machine" && editor, build(names.slice(0, fold)),
      table === "machine" && [!hand && build(["driving_side"], "trucks"), editor],
      fold < names.length && h("details.more", h("summary", t("settings.more")), h(".stack", build(names.slice(fold + 1)))));
    return section(`table.${table}`, content, { open: table === (hand ? "sweepers" : "machine") });
  }

  /** A table that holds an error stays, or nobody could put it right. */
  function tablesFor(zone) {
    const { hand, machine } = crewsOf(context), isFaulty = (table) => checked.errors.some((error) => error.field?.split(".").includes(table));
    return (zone ? ZONE_TABLES : ORDER).filter((table) => isFaulty(table) || (table === "machine" ? machine : hand || !FOR_HAND.includes(table)));
  }

  let drawn = { zone: "", layout: "" };
  const layoutFor = (zone) => String([tablesFor(zone), draft.get("display", "units")]);
  const followLayout = () => drawn.layout === layoutFor(drawn.zone) || drawForm(drawn.zone);

  function drawForm(zone) {
    [fields, editors, drawn] = [[], [], { zone, layout: layoutFor(zone) }];
    refill(form, tablesFor(zone).map((table) => tableSection(zone, table)));
    editors.forEach((draw) => draw());
    refreshFields();
  }

  function refreshFields() {
    const shown = fields.map(({ refresh }) => refresh(checked.errors));
    fill(elsewhere, checked.errors.filter((error) => !shown.includes(error)).map(({ detail }) => h("p.notice.error", { role: "alert" }, detail)));
    for (const fold of form.querySelectorAll("details:has([aria-invalid=true])")) fold.open = true;
  }

  const check = latestOnly(async (checking) => {
    const { errors, settings } = await api.post("/settings/check", draft.settings, { signal: checking });
    Object.assign(checked, { errors, settings: settings ?? checked.settings });
    followLayout();
    refreshFields();
  }, signal, 200);

  onChange(() => {
    followLayout();
    editors.forEach((draw) => draw());
    refreshFields();
    check();
  });
  const drawEditors = () => editors.forEach((draw) => draw());
  kerbs.addEventListener("load", () => {
    followLayout();
    drawEditors();
  });
  context.workspace.tools.onChange = drawEditors;
  drawForm("");
  check();
  const zones = [["", t("zones.all")], ...draft.zoneNames.map((name) => [name, name])];
  const scope = field(t("settings.for"), select(zones, { name: "zone", onchange: ({ target }) => drawForm(target.value) }), t("settings.for_help"));
  return [note(t("settings.help")), methodChoice(context), basics(context), zones.length > 1 && scope, elsewhere, form];
}
