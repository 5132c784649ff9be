// The calendar: the time zone, where the cycle starts, holidays and extra working days.
import { api } from "../shared/api.js";
import { cycleDays, dayName, hasFirstMonday } from "../shared/cycle.js";
import { fill, h } from "../shared/dom.js";
import { action, toast } from "../shared/feedback.js";
import { t } from "../shared/i18n.js";
import { field } from "./parts.js";

const dateInput = (attributes) => h("input", { type: "date", min: "2000-01-01", max: "2100-01-01", required: true, ...attributes });

/** A date that is not worked (day ""), or is worked as a day of the cycle. */
function exception(date = "", day = "") {
  const row = h("li",
    dateInput({ name: "date", value: date, "aria-label": t("crew.date") }),
    h("select.grow", { name: "day", value: day, "aria-label": t("foreman.worked_as") },
      h("option", { value: "" }, t("foreman.day_off")), cycleDays().map((each) => h("option", { value: each }, dayName(each)))),
    h("button.quiet", { type: "button", "aria-label": t("foreman.remove"), onclick: () => row.remove() }, "✕"));
  return row;
}

export async function calendarPanel(page) {
  const calendar = await api.get(`${page.path}/calendar`);
  const own = Intl.DateTimeFormat().resolvedOptions().timeZone;
  const zone = h("input", { name: "time_zone", value: calendar.time_zone, list: "time-zones", required: true });
  const dated = [...calendar.days_off.map((date) => [date, ""]), ...Object.entries(calendar.extra_days)].sort();
  const exceptions = fill(h("ul.list"), dated.map(([date, day]) => exception(date, day)));
  const onsubmit = action(async ({ target }) => {
    const form = new FormData(target), days = form.getAll("day");
    const rows = form.getAll("date").map((date, index) => [date, Number(days[index])]);
    await api.put(`${page.path}/calendar`, {
      time_zone: form.get("time_zone").trim(),
      cycle_start: form.get("cycle_start") ?? calendar.cycle_start,
      days_off: rows.filter(([, day]) => !day).map(([date]) => date),
      extra_days: Object.fromEntries(rows.filter(([, day]) => day)),
    });
    toast(t("foreman.saved"));
    await page.reload();
  });
  return h("form", { onsubmit }, h("fieldset.stack", { disabled: !page.mayChange },
    field(t("foreman.time_zone"), zone),
    h("datalist", { id: "time-zones" }, (Intl.supportedValuesOf?.("timeZone") ?? []).map((name) => h("option", { value: name }))),
    calendar.time_zone.startsWith("Etc/") && h("p.notice.warning", t("foreman.zone_guessed")),
    own !== calendar.time_zone && h(".row", h("button", { type: "button", onclick: () => (zone.value = own) }, t("foreman.use_zone", { zone: own }))),
    hasFirstMonday() && field(t("foreman.cycle_start"), dateInput({ name: "cycle_start", value: calendar.cycle_start })),
    h("h2", t("foreman.exceptions")), h("p.muted", t("foreman.exceptions_help")), exceptions,
    h(".row", h("button", { type: "button", onclick: () => exceptions.append(exception()) }, t("foreman.add_date")), h("button.primary", t("foreman.save")))));
}
