// A city's own schedule: importing it, and the list of its rows that need a look.
import { api } from "../../shared/api.js";
import { h } from "../../shared/dom.js";
import { ask, toast } from "../../shared/feedback.js";
import { t } from "../../shared/i18n.js";
import { previewTable } from "../../shared/table-preview.js";
import { button, check, countBadge, fileButton, longList, note, rowButton, section, swatch } from "../widgets.js";
import { withAt } from "./paths.js";
import { checkRow, ROW_COLOURS } from "./schedule-rows.js";

/** Resolves to the draft's settings with the planner's answers, or to nothing on Cancel. */
async function askHowToSweep({ settings }) {
  const given = await ask(t("schedule.how"), [
    check(t("schedule.by_machine"), { name: "machine", checked: true }),
    check(t("schedule.only_listed"), { name: "only", checked: true }),
  ], t("schedule.place"));
  if (!given) return undefined;
  const listed = withAt(settings, ["streets", "only_listed"], given.only ? true : undefined);
  return given.machine ? withAt(listed, ["streets", "service"], "machine") : listed;
}

/** `form` holds the file, or nothing for the map's own signs. */
async function place({ draft, map }, form) {
  const settings = await askHowToSweep(draft);
  if (!settings) return;
  const { streets, calendar } = settings;
  form.set("settings", JSON.stringify({ streets, calendar }));
  if (draft.zones.length) form.set("zones", JSON.stringify(draft.value.zones));
  const answer = await api.post(`/maps/${map.id}/schedule`, form);
  const joined = (name) => [...draft.list(name), ...answer.settings[name]];
  const added = { ...settings, rules: joined("rules"), rows_to_check: joined("rows_to_check") };
  draft.change({ settings: withAt(added, ["calendar", "working_days"], answer.settings.calendar?.working_days) });
  toast(t("schedule.placed", answer));
  for (const { code, text } of answer.notices) if (code.includes("season")) toast(text);
}

function without(draft, isGone) {
  const rules = draft.list("rules").filter((rule) => !isGone(rule));
  draft.change({ settings: { ...draft.settings, rules, rows_to_check: [] } });
}

function rowList(context) {
  const { draft } = context, rows = draft.list("rows_to_check");
  const lost = rows.filter(({ at }) => !at), rank = ({ at, placed }) => (at ? Number(Boolean(placed)) : 2);
  const line = (item) => rowButton(() => checkRow(context, item), swatch(ROW_COLOURS[item.placed ? "doubtful" : "unplaced"]),
    h("span.grow", t("schedule.row", { place: "", ...item }), note(item.problem)));
  return rows.length > 0 && [
    note(t("schedule.check_help")),
    longList(rows.toSorted((a, b) => rank(a) - rank(b)), line, 6),
    lost.length > 1 && h(".row", button(t("schedule.drop_lost", { count: lost.length }), () => draft.set(["rows_to_check"], rows.filter(({ at }) => at)))),
  ];
}

export function scheduleSection(context) {
  const { draft } = context, rules = draft.list("rules").filter(({ row }) => row), open = draft.list("rows_to_check").length;
  const importFile = async (file) => {
    const form = await previewTable("/imports/schedule/preview", file);
    if (form) await place(context, form);
  };
  const isLoaded = rules.length + open > 0;
  return section("schedule.title", [
    note(isLoaded ? t("schedule.rules", { count: rules.length }) : t("schedule.help")),
    rowList(context),
    h(".row", fileButton(t("schedule.import"), importFile, { name: "schedule" }),
      isLoaded ? button(t("schedule.remove"), () => without(draft, ({ row }) => row)) : button(t("schedule.map_signs"), () => place(context, new FormData()))),
  ], { open: isLoaded, badge: countBadge(open, ".warning") });
}
