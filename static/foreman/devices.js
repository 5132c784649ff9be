// Where positions come from: the trackers' keys, and files of traces.
import { api } from "../shared/api.js";
import { h } from "../shared/dom.js";
import { action, ask, toast } from "../shared/feedback.js";
import { dateTime, t } from "../shared/i18n.js";
import { previewTable } from "../shared/table-preview.js";
import { field } from "./parts.js";

async function makeKey(page, vehicle, hasKey) {
  if (hasKey && !(await ask(vehicle, h("p", t("devices.stops")), t("foreman.replace")))) return;
  const { key, url } = await api.post(`${page.path}/trackers`, { vehicle });
  const copyable = (value) => h("input", { value, readonly: true, onfocus: ({ target }) => target.select() });
  const dialog = h("dialog", { "aria-label": vehicle, onclose: () => dialog.remove() },
    h("form.stack", { method: "dialog" }, h("h2", vehicle), h("p", t("devices.key_help")),
      field(t("devices.url"), copyable(url)), field(t("devices.key"), copyable(key)), h(".row", h("button", t("shared.close")))));
  document.body.appendChild(dialog).showModal();
  await page.reload();
}

function trackerItem(page, { vehicle, last_seen: seen }) {
  const revoke = action(async () => {
    if (!(await ask(vehicle, h("p", t("devices.stops")), t("foreman.revoke")))) return;
    await api.delete(`${page.path}/trackers`, { query: { vehicle } });
    await page.reload();
  });
  return h("li", h(".grow", h("strong", vehicle), h("p.small.muted", seen ? dateTime(seen) : t("devices.never"))),
    h("button.quiet", { onclick: action(() => makeKey(page, vehicle, true)) }, t("foreman.replace")),
    h("button.quiet.danger", { onclick: revoke }, t("foreman.revoke")));
}

function formFor(page, file, timeZone) {
  if (!/\.gpx$/i.test(file.name)) return previewTable(`${page.path}/positions/preview`, file, { time_zone: timeZone });
  const form = new FormData();
  form.append("file", file);
  return form;
}

function fileImport(page) {
  const zone = h("input", { value: page.progress.time_zone, list: "time-zones" });
  const onchange = action(async () => {
    const files = [...chooser.files], answers = /** @type {any[]} */ ([]);
    chooser.value = "";
    for (const file of files) {
      const form = await formFor(page, file, zone.value.trim());
      if (form) answers.push(await api.post(`${page.path}/positions/import`, form));
    }
    if (!answers.length) return;
    const [taken, count] = ["taken", "left_out"].map((name) => answers.reduce((sum, answer) => sum + answer[name], 0));
    toast([t("devices.imported", { taken }), count > 0 && t("devices.left_out", { count })].filter(Boolean).join(" "), count ? "warning" : "info");
    page.date = answers.flatMap(({ dates }) => dates).sort().at(-1) ?? page.date;
    location.hash = "gps";
  });
  const chooser = h("input", { type: "file", multiple: true, hidden: true, onchange });
  return [
    h("h2", t("devices.files")), h("p.muted", t("devices.files_help")), field(t("devices.zone"), zone),
    h("datalist", { id: "time-zones" }, ["UTC", ...Intl.supportedValuesOf("timeZone")].map((value) => h("option", { value }))),
    h(".row", h("button.primary", { onclick: () => chooser.click() }, t("devices.choose")), chooser),
  ];
}

export async function devicesPanel(page) {
  const { items, kept_days: days } = await api.get(`${page.path}/trackers`);
  const hasKey = (name) => items.some(({ vehicle }) => vehicle === name);
  const name = h("input.grow", { required: true, maxlength: 80, pattern: ".*\\S.*", list: "crew-ids", placeholder: t("devices.vehicle"), "aria-label": t("devices.vehicle") });
  const crews = page.progress.crews.map(({ crew }) => crew.id).filter((id) => !hasKey(id));
  return [
    h("h2", t("devices.title")), h("p.muted", t("devices.help", { days })),
    h("form.row", { onsubmit: action(() => makeKey(page, name.value.trim(), hasKey(name.value.trim()))) }, name, h("button.primary", t("devices.add"))),
    h("datalist", { id: "crew-ids" }, crews.map((value) => h("option", { value }))),
    items.length > 0 && h("ul.list", items.map((tracker) => trackerItem(page, tracker))),
    fileImport(page),
  ];
}
