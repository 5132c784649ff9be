// The day's call-outs, and the vehicles that take them.
import { api } from "../shared/api.js";
import { h } from "../shared/dom.js";
import { action, ask, toast } from "../shared/feedback.js";
import { duration, t } from "../shared/i18n.js";
import { previewTable } from "../shared/table-preview.js";
import { priorityName } from "./call-out-form.js";
import { askForVehicles } from "./vehicles.js";

const BADGES = { booked: "span.badge.good", done: "span.badge", left_out: "span.badge.error" };

function details({ street, earliest, latest, minutes, priority }) {
  const window = (earliest || latest) && `${earliest ?? "…"}–${latest ?? "…"}`;
  return [street, priorityName(priority), duration(minutes), window].filter(Boolean).join(" · ");
}

function item(page, callOut, index) {
  const path = `${page.path}/call-outs/${callOut.id}`, isDone = callOut.status === "done";
  const name = `${index + 1}. ${t(`today.kind_${callOut.kind}`)}`;
  const mark = action(async () => page.show(await api.patch(path, { done: !isDone })));
  const remove = action(async () => {
    if (!(await ask(t("today.remove_question"), h("p", `${name} ${callOut.note}`), t("today.remove")))) return;
    await api.delete(path);
    await page.reload();
  });
  return h("li.call-out",
    h(".grow",
      h(".row",
        h("button.place", { onclick: () => page.map.focusPoints([callOut.at]) }, name),
        h(BADGES[callOut.status], t(`today.status_${callOut.status}`, callOut))),
      callOut.note && h("p", callOut.note),
      h("p.small.muted", details(callOut)),
      callOut.reason_text && h("p.small.reason", callOut.reason_text)),
    page.mayPlan && h("button.small", { onclick: mark }, t(isDone ? "today.reopen" : "today.mark_done")),
    page.isOpen && h("button.quiet", { onclick: remove, "aria-label": `${t("today.remove")}: ${name}` }, "✕"));
}

function importButton(page) {
  const onchange = action(async () => {
    const [file] = input.files, before = page.day.call_outs.length;
    input.value = ""; // So that the same file can be chosen again once it is corrected.
    const form = await previewTable("/imports/call-outs/preview", file, { date: page.day.date });
    if (!form) return;
    button.setAttribute("aria-busy", "true");
    await page.show(await api.post(`${page.path}/call-outs/import`, form).finally(() => button.removeAttribute("aria-busy")));
    toast(t("today.imported", { count: page.day.call_outs.length - before }));
  });
  const input = h("input", { type: "file", accept: ".csv,.tsv,.txt,.xlsx", hidden: true, onchange });
  const button = h("button", { onclick: () => input.click() }, t("today.import"));
  return [button, input];
}

function hours({ id, out, free }) {
  const spells = free.map((spell) => spell.join("–")).join(", ");
  return `${id} (${spells || t(out ? "today.is_out" : "today.no_free_time")})`;
}

export function callOutsCard(page) {
  const { call_outs: callOuts, on_call: vehicles } = page.day;
  return h(".stack",
    page.isOpen && h(".row", h("button.primary", { onclick: () => page.map.pick() }, t("today.add")), importButton(page)),
    h(".row.spread",
      h("p.small.grow", vehicles.length ? t("today.on_call", { vehicles: vehicles.map(hours).join("; ") }) : t("today.none_on_call")),
      page.isOpen && h("button.small", { onclick: action(() => askForVehicles(page)) }, t("today.change_vehicles"))),
    callOuts.length ? h("ul.list", callOuts.map((each, index) => item(page, each, index))) : h("p.muted", t("today.no_call_outs")),
    page.isOpen && h("p.small.muted", t("today.table_columns")));
}
