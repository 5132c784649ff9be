// A planned round, on the map and as a list.
import { pin } from "../shared/basemap.js";
import { h } from "../shared/dom.js";
import { action } from "../shared/feedback.js";
import { distance, duration, t } from "../shared/i18n.js";
import { L, latLng } from "../shared/leaflet.js";
import { startPin } from "./round-form.js";
import { recordVisit, sweeperName } from "./round-visits.js";

const [NEXT, LATER, MET] = ["#b3261e", "#0072b2", "#66767c"];

function drawMap(page, meetings, met) {
  const next = meetings.find(({ sweeper }) => !met.has(sweeper));
  const markers = meetings.flatMap((meeting, index) => {
    const colour = met.has(meeting.sweeper) ? MET : meeting === next ? NEXT : LATER;
    const way = L.polyline(meeting.line.map(latLng), { color: colour, weight: meeting === next ? 6 : 3, interactive: false });
    return [way, pin(meeting.location, String(index + 1), { colour, title: `${meeting.time} · ${sweeperName(meeting)}`, zIndexOffset: 100 })];
  });
  page.map.show({ styleOf: () => null, markers: [...markers.reverse(), ...meetings.slice(0, 1).map(({ line }) => startPin(line[0]))] });
}

function details({ metres, wait_minutes: wait, late_minutes: late }) {
  const drift = late && t(late > 0 ? "round.late" : "round.early", { time: duration(Math.abs(late)) });
  return [distance(metres), wait >= 2 && t("round.wait", { time: duration(wait) }), drift].filter(Boolean).join(" · ");
}

function recordButton(page, person) {
  const label = t("round.record_for", { name: sweeperName(person) });
  const hasCome = page.progress.date <= page.progress.today;
  return hasCome && h("button", { onclick: action(() => recordVisit(page, person)), "aria-label": label }, t("round.record"));
}

export function roundTitle({ meetings, missed, start_time: start, end_time: end, metres }) {
  if (meetings.length) return t("round.summary", { count: meetings.length, start, end, distance: distance(metres) });
  return missed.length ? t("round.nobody_met", { start }) : t("round.nobody_left");
}

/** `met` holds the sweepers who were visited since the round was planned. */
export function meetingList(page, { meetings, missed }, met) {
  drawMap(page, meetings, met);
  const item = (meeting, index) =>
    h(
      met.has(meeting.sweeper) ? "li.met" : "li",
      h("button.round-number", { onclick: () => page.map.focus(meeting.line), "aria-label": t("round.show", { number: index + 1 }) }, index + 1),
      h(".grow", h("strong", `${meeting.time} · ${sweeperName(meeting)}`), h("p", meeting.place), h("p.small.muted", details(meeting))),
      met.has(meeting.sweeper) ? h("span.badge", t("foreman.done")) : recordButton(page, meeting),
    );
  const left = missed.filter(({ sweeper }) => !met.has(sweeper));
  const absent = (each) => h("li", h(".grow", h("strong", sweeperName(each)), h("p.small.muted", each.text)), recordButton(page, each));
  return [h("ol.list", meetings.map(item)), left.length > 0 && [h("h2", t("round.missed")), h("ul.list", left.map(absent))]];
}
