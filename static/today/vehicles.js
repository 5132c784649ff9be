// Choosing the on-call vehicles and their hours.
import { api } from "../shared/api.js";
import { h } from "../shared/dom.js";
import { t } from "../shared/i18n.js";
import { askAndSend, field } from "./dialog.js";

export async function askForVehicles(page) {
  const readers = new Map(), rows = h(".stack");
  const add = ({ id, start = "06:00", end = "18:00", at = null }) => {
    const name = h("input", { value: id, list: "trucks", required: true, maxlength: 40, pattern: "[\\p{L}\\p{N}][\\p{L}\\p{N} ._\\-]*" });
    const [from, until] = [start, end].map((time) => h("input", { type: "time", value: time.padStart(5, "0"), required: true }));
    const remove = () => readers.delete(row) && row.remove();
    const row = h(".vehicle",
      field(t("today.vehicle"), name), field(t("today.from"), from), field(t("today.until"), until),
      h("button.quiet", { type: "button", onclick: remove, "aria-label": t("today.remove") }, "✕"));
    readers.set(row, () => ({ id: name.value, start: from.value, end: until.value, at }));
    rows.append(row);
  };
  const vehicles = () => [...readers.values()].map((read) => read());
  const unused = () => page.day.trucks.find((truck) => vehicles().every(({ id }) => id !== truck));
  page.day.on_call.forEach(add);
  const content = [
    h("p.small.muted", t("today.vehicles_help")),
    rows,
    h("datalist", { id: "trucks" }, page.day.trucks.map((value) => h("option", { value }))),
    h(".row", h("button", { type: "button", onclick: () => add({ id: unused() ?? "" }) }, t("today.add_vehicle"))),
  ];
  const objection = () => vehicles().some(({ start, end }) => start > end) && t("today.times_reversed");
  const day = await askAndSend(t("today.vehicles"), content, t("today.save"), objection, () =>
    api.put(`${page.path}/on-call`, { vehicles: vehicles() }));
  if (day) await page.show(day);
}
