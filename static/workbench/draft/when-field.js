// Fixed times, as on a parking sign. The boxes write the notation, which can then be edited.
import { h } from "../../shared/dom.js";
import { t } from "../../shared/i18n.js";
import { field } from "../widgets.js";
import { checkRow, weekdayRow } from "./weekdays.js";

const WEEKS = ["1", "2", "3", "4", "5"];

export function whenFields() {
  const text = h("input", { name: "when", maxlength: 10000, placeholder: "Tu[1,3] 08:00-10:00", autocomplete: "off" });
  const chosen = { days: [], weeks: [] };
  const write = (changes = {}) => {
    const { days, weeks } = Object.assign(chosen, changes), nth = weeks.length % WEEKS.length ? `[${weeks}]` : "";
    const hours = from.value && to.value ? `${from.value}-${to.value}` : "";
    text.value = `${days.map((day) => day + nth)} ${hours}`.trim();
  };
  const [from, to] = [0, 1].map(() => h("input", { type: "time", oninput: () => write() }));
  return [
    weekdayRow(t("when.days"), [], (days) => write({ days })),
    checkRow(t("when.weeks"), WEEKS.map((week) => [week, week]), [], (weeks) => write({ weeks })),
    h(".columns", field(t("when.from"), from), field(t("when.to"), to)),
    field(t("when.text"), text, t("when.text_help")),
  ];
}
