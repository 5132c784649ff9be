// The panel of step 3: every setting, for the town or for one zone, checked as it is typed.
import { api } from "../../shared/api.js";
import { fill, h } from "../../shared/dom.js";
import { t } from "../../shared/i18n.js";
import { mayPlan } from "../session.js";
import { latestOnly } from "../waiting.js";
import { field, note, radio, refill, section, select } from "../widgets.js";
import { settingField } from "./fields.js";
import { rosterEditor } from "./roster.js";
import { rulesEditor } from "./rules.js";
import { SETTINGS, ZONE_TABLES } from "./setting-list.js";
import { streetClassEditor } from "./street-classes.js";

const ORDER = ["sweepers", "trucks", "piles", "machine", "frequencies", "streets", "rules", "staff", "roster", "costs", "solver"];
const EDITORS = { streets: streetClassEditor, rules: rulesEditor, roster: rosterEditor };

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
    const names = Object.keys(SETTINGS[table] ?? {}), fold = names.includes("more") ? names.indexOf("more") : names.length;
    const build = (some) => some.map((name) => fields[fields.push(settingField(context, zone, table, name)) - 1].element);
    const editor = EDITORS[table] && h(".stack.tight");
    if (editor) editors.push(() => refill(editor, EDITORS[table](context)));
    const content = h("fieldset.stack", { disabled: !mayPlan() }, editor, build(names.slice(0, fold)),
      fold < names.length && h("details.more", h("summary", t("settings.more")), h(".stack", build(names.slice(fold + 1)))));
    return section(`table.${table}`, content, { open: table === "sweepers" });
  }

  function drawForm(zone) {
    [fields, editors] = [[], []];
    fill(form, (zone ? ZONE_TABLES : ORDER).map((table) => tableSection(zone, table)));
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
    refreshFields();
  }, signal, 200);

  onChange(() => {
    editors.forEach((draw) => draw());
    refreshFields();
    check();
  });
  kerbs.addEventListener("load", () => editors.forEach((draw) => draw()));
  drawForm("");
  check();
  const zones = [["", t("zones.all")], ...draft.zoneNames.map((name) => [name, name])];
  const scope = field(t("settings.for"), select(zones, { name: "zone", onchange: ({ target }) => drawForm(target.value) }), t("settings.for_help"));
  return [note(t("settings.help")), basics(context), zones.length > 1 && scope, elsewhere, form];
}
