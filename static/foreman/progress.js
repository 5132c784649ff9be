// The day's progress: kerbs and piles on the map, a row per crew, and the problems reported.
import { api } from "../shared/api.js";
import { pin } from "../shared/basemap.js";
import { h } from "../shared/dom.js";
import { action } from "../shared/feedback.js";
import { t } from "../shared/i18n.js";
import { L, latLng } from "../shared/leaflet.js";
import { ALERT_COLOUR } from "../shared/palette.js";
import { shortDate, timeIn } from "../crew/dates.js";
import { crewName, datePicker, legend, streetName } from "./parts.js";

const DONE = { colour: "#0072b2", width: 4.5, label: "foreman.done" };
const DUE = { colour: "#e69f00", width: 2.5, label: "foreman.to_do" };

function drawMap({ map, progress }) {
  const due = new Map(progress.crews.flatMap((each) => each.due_kerbs.map((id) => [id, each.crew])));
  const done = new Set(progress.crews.flatMap((each) => each.done_kerbs));
  const styleOf = ({ id }) => (done.has(id) ? DONE : due.has(id) ? DUE : null);
  const stops = progress.stops.map((stop) =>
    L.circleMarker(latLng(stop.location), {
      radius: stop.kind === "pile" ? 4.5 : 8, color: "#1b2a2f", weight: 1.2, fillOpacity: 1, fillColor: (stop.done ? DONE : DUE).colour,
    }).bindTooltip(h("span", [t(`foreman.${stop.kind}`, { id: stop.id }), stop.place, stop.crew].filter(Boolean).join(" · "))));
  const reports = progress.reports.filter((report) => report.location && !report.resolved_at)
    .map((report) => pin(report.location, "!", { colour: ALERT_COLOUR, title: t(`report.${report.kind}`) }));
  const describe = (kerb) => [
    h("strong", streetName(kerb)),
    h("div", due.has(kerb.id) ? `${t(styleOf(kerb).label)} · ${crewName(due.get(kerb.id))}` : t("foreman.not_due")),
  ];
  map.show({ styleOf, describe, markers: [...stops, ...reports] });
}

function crewRow({ map, kerbs, progress }, each) {
  const sum = (what) => each.kerbs[what] + each.piles[what] + each.call_outs[what];
  const name = crewName(each.crew);
  const onclick = () => {
    const own = new Set(each.due_kerbs);
    const stops = progress.stops.filter(({ crew }) => crew === each.crew.id).map(({ location }) => location);
    map.focus([...kerbs.filter(({ id }) => own.has(id)).flatMap(({ line }) => line), ...stops]);
  };
  return h("tr",
    h("td", h("button.quiet", { onclick }, name)),
    h("td", each.off ? h("span.badge.warning", t("foreman.off")) : h("progress", { max: sum("due") || 1, value: sum("done"), "aria-label": name })),
    h("td.number", sum("due") > 0 && `${sum("done")}/${sum("due")}`),
    h("td.number.muted", each.last_tick_at && timeIn(progress.time_zone, each.last_tick_at)));
}

function reportItem(page, report) {
  const resolved = Boolean(report.resolved_at);
  const toggle = action(async () => {
    await api.patch(`${page.path}/reports/${encodeURIComponent(report.crew)}/${report.id}`, { resolved: !resolved });
    await page.reload();
  });
  const when = `${shortDate(report.date)} ${timeIn(page.progress.time_zone, report.reported_at)}`;
  return h(`li.report${resolved ? ".resolved" : ""}`,
    h(".grow", h("strong", t(`report.${report.kind}`)), report.note && h("p", report.note),
      h("p.small.muted", [report.crew, report.street, when].filter(Boolean).join(" · "))),
    report.location && h("button.quiet", { onclick: () => page.map.focus([report.location]) }, t("foreman.show")),
    page.mayChange && h("button", { onclick: toggle }, t(resolved ? "foreman.reopen" : "foreman.resolve")));
}

export function progressPanel(page) {
  const { progress } = page;
  drawMap(page);
  const total = (kind) => ({
    done: progress.crews.reduce((sum, each) => sum + each[kind].done, 0),
    all: progress.crews.reduce((sum, each) => sum + each[kind].due, 0),
  });
  const headings = h("tr", h("th", t("foreman.crew")), h("th", t("crew.progress")), h("th.number", t("foreman.done")), h("th.number", t("foreman.last_tick")));
  return [
    datePicker(page),
    h(".totals", ["kerbs", "piles", "call_outs"].filter((kind) => total(kind).all).map((kind) => h("h2", t(`foreman.${kind}_done`, total(kind))))),
    legend([DONE, DUE]),
    progress.reports.length > 0 && [h("h2", t("foreman.reports")), h("ul.list", progress.reports.map((report) => reportItem(page, report)))],
    progress.crews.length > 0 && h("table.crews", h("thead", headings), h("tbody", progress.crews.map((each) => crewRow(page, each)))),
  ];
}
