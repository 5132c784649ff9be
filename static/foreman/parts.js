// Pieces that several panels use.
import { url } from "../shared/api.js";
import { dayName } from "../shared/cycle.js";
import { h } from "../shared/dom.js";
import { language, t } from "../shared/i18n.js";
import { addDays } from "../crew/dates.js";

export const crewName = ({ id, kind, name }) => (name ? `${name} (${id})` : t(`crew.${kind}`, { id }));

export const streetName = (kerb) => kerb.street ?? t("foreman.unnamed");

export const field = (label, control) => h("label.field", h("span", label), control);

export const legend = (styles) => h(".row.legend.small", styles.map(({ colour, label }) =>
  h("span", h("span.swatch", { style: { background: colour } }), t(label))));

export function datePicker(page) {
  const { progress } = page;
  const onchange = ({ target }) => {
    if (!target.validity.valid) return;
    page.date = target.value === progress.today ? null : target.value || null;
    page.reload();
  };
  return h(".row", h("input", { type: "date", min: "2000-01-01", max: "2100-01-01", value: progress.date, "aria-label": t("crew.date"), onchange }),
    h("span.muted", progress.day ? dayName(progress.day) : t("foreman.day_off")));
}

/** Downloads `route/FORMAT` for two dates. `files` has each format's label, the usual one first. */
export function periodForm({ path, progress }, title, help, route, files) {
  const date = (value) => h("input", { type: "date", min: "2000-01-01", max: "2100-01-01", required: true, value });
  const [from, to] = [date(addDays(progress.date, -30)), date(progress.date)];
  const onsubmit = (event) => {
    event.preventDefault();
    const href = url(`${path}/${route}/${event.submitter.value}`, { from: from.value, to: to.value, language: language() });
    h("a", { href, download: "" }).click();
  };
  const oninput = () => to.value && Object.assign(from, { min: addDays(to.value, -365), max: to.value });
  oninput();
  return h("form.stack", { onsubmit, oninput },
    h("h2", t(title)), h("p.muted", t(help)),
    h(".row", field(t("foreman.from"), from), field(t("foreman.to"), to)),
    h(".row", Object.entries(files).map(([value, label], i) => h(i ? "button" : "button.primary", { value }, t(label)))));
}
