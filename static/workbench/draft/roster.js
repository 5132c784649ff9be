// The sweepers by name, each with a pace and perhaps a base or a zone.
import { api } from "../../shared/api.js";
import { h } from "../../shared/dom.js";
import { ask, toast } from "../../shared/feedback.js";
import { percent, t } from "../../shared/i18n.js";
import { previewTable } from "../../shared/table-preview.js";
import { button, field, fileButton, iconButton, longList, note, select } from "../widgets.js";

async function askPerson(draft, title, { name = "", pace = 1, base, zone } = {}) {
  const chooser = (key, names, value) => {
    const options = [...new Set([...names, value].filter(Boolean))].map((each) => [each, each]);
    return options.length > 0 && field(t(`roster.${key}`), select([["", t("roster.any")], ...options], { name: key, value: value ?? "" }));
  };
  const given = await ask(title, [
    field(t("shell.name"), h("input", { name: "name", value: name, required: true, maxlength: 200, pattern: ".*\\S.*" })),
    field(t("roster.pace"), h("input", { name: "pace", type: "number", min: 30, max: 200, value: Math.round(pace * 100), required: true }), t("roster.pace_help")),
    chooser("base", draft.list("bases").map((each) => each.name), base),
    chooser("zone", draft.zoneNames, zone),
  ], t("shell.save"));
  return given && { name: given.name.trim(), pace: given.pace / 100, base: given.base || undefined, zone: given.zone || undefined };
}

export function rosterEditor({ draft }) {
  const people = draft.list("roster");
  const add = async () => {
    const person = await askPerson(draft, t("roster.add"));
    if (person) draft.add("roster", person);
  };
  const importTable = async (file) => {
    const form = await previewTable("/imports/roster/preview", file);
    if (!form) return;
    const { roster } = await api.post("/imports/roster", form);
    draft.set(["roster"], roster);
    toast(t("roster.imported", { count: roster.length }));
  };
  function row(person) {
    const { name, pace = 1, base, zone } = person;
    const edit = async () => {
      const changed = await askPerson(draft, t("shell.edit_named", { name }), person);
      if (changed) draft.replace("roster", people.indexOf(person), changed);
    };
    return [
      h(".grow", name, note([t("roster.pace_of", { pace: percent(pace) }), base, zone].filter(Boolean).join(" · "))),
      iconButton("edit", t("shell.edit_named", { name }), edit),
      iconButton("trash", t("shell.remove_named", { name }), () => draft.remove("roster", person)),
    ];
  }
  return [
    note(t("roster.help")), people.length > 0 && longList(people, row, 10),
    h(".row", button(t("roster.add"), add, { symbol: "plus" }), fileButton(t("shell.import_table"), importTable, { name: "roster" })),
    note(t("roster.columns")),
  ];
}
