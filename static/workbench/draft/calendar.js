// The working days, the length of the cycle, holidays, seasons and shifts.
import { h } from "../../shared/dom.js";
import { ask } from "../../shared/feedback.js";
import { language, t } from "../../shared/i18n.js";
import { button, field, iconButton, note, select } from "../widgets.js";
import { weekdayRow, weekdaysIn } from "./weekdays.js";

const MONTHS = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"];
const monthOptions = () => MONTHS.map((code, index) => [code, new Date(2024, index, 1).toLocaleDateString(language(), { month: "long" })]);
const nameField = () => field(t("shell.name"), h("input", { name: "name", required: true, maxlength: 200, pattern: ".*\\S.*" }));

async function askSeason() {
  const end = (name, day) => h(".columns",
    field(t(`calendar.${name}_month`), select(monthOptions(), { name: `${name}_month` })),
    field(t("calendar.day"), h("input", { name: `${name}_day`, type: "number", min: 1, max: 31, value: day, required: true })));
  const sweep = select([["yes", t("calendar.season_swept")], ["", t("calendar.season_off")]], { name: "sweep" });
  const given = await ask(t("calendar.add_season"), [nameField(), end("first", 1), end("last", 31), field(t("rule.service"), sweep, t("calendar.season_help"))], t("shell.add"));
  if (!given) return null;
  const [first, last] = ["first", "last"].map((name) => `${given[`${name}_month`]} ${given[`${name}_day`].padStart(2, "0")}`);
  return { name: given.name.trim(), dates: `${first}-${last}`, sweep: Boolean(given.sweep) };
}

async function askShift() {
  const clock = (name, code) => field(t(code), h("input", { name, type: "time", required: true }));
  const hours = h(".columns", clock("start_time", "when.from"), clock("end_time", "when.to"));
  const given = await ask(t("calendar.add_shift"), [nameField(), hours, note(t("calendar.shift_help"))], t("shell.add"));
  return given && { ...given, name: given.name.trim() };
}

function namedList(draft, name, describe, askFor) {
  const items = draft.get("calendar", `${name}s`) ?? [];
  const keep = (kept) => draft.set(["calendar", `${name}s`], kept.length ? kept : undefined);
  const add = async () => {
    const item = await askFor();
    if (item) keep([...items, item]);
  };
  const row = (item) => h("li", h(".grow", item.name, note(describe(item))),
    iconButton("trash", t("shell.remove_named", { name: item.name }), () => keep(items.filter((other) => other !== item))));
  return [items.length > 0 && h("ul.list", items.map(row)), h(".row", button(t(`calendar.add_${name}`), add, { symbol: "plus" }))];
}

async function askDates(draft) {
  const input = h("textarea", { name: "dates", rows: 4 }, (draft.get("calendar", "dates") ?? []).join(", "));
  const given = await ask(t("calendar.dates"), field(t("calendar.dates_help"), input), t("shell.save"));
  const dates = given?.dates.split(/[\s,;]+/).filter(Boolean);
  if (dates) draft.set(["calendar", "dates"], dates.length ? dates : undefined);
}

export function calendarEditor({ draft, defaults }) {
  const value = (name) => draft.get("calendar", name) ?? defaults.calendar[name];
  const set = (name, given) => draft.set(["calendar", name], given === defaults.calendar[name] ? undefined : given);
  const weeks = [...[1, 2, 3, 4, 5, 6, 7, 8].map((count) => [count, t("calendar.week_count", { count })]), ["month", t("calendar.of_month")]];
  const onchange = ({ target }) => set("weeks", Number(target.value) || target.value);
  const count = value("dates").length;
  return [
    count ? note(t("calendar.date_count", { count })) : [
      weekdayRow(t("calendar.working_days"), weekdaysIn(value("working_days")), (days) => set("working_days", String(days))),
      field(t("calendar.weeks"), select(weeks, { name: "calendar.weeks", value: String(value("weeks")), onchange })),
    ],
    namedList(draft, "season", ({ dates, sweep = true }) => [dates, !sweep && t("calendar.season_off")].filter(Boolean).join(" · "), askSeason),
    namedList(draft, "shift", (shift) => `${shift.start_time}–${shift.end_time}`, askShift),
    h(".row", button(t("calendar.dates"), () => askDates(draft))),
  ];
}
