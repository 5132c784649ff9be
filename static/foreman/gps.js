// What GPS shows of a date: the vehicles, each kerb's result, and what to do about those missed.
import { api } from "../shared/api.js";
import { pin } from "../shared/basemap.js";
import { fill, h } from "../shared/dom.js";
import { action, ask, toast } from "../shared/feedback.js";
import { distance, kilometres, t } from "../shared/i18n.js";
import { shortDate, timeIn } from "../crew/dates.js";
import { addressForm } from "./gps-address.js";
import { STATES, amountIn, resultWords, showTrace, traceButton } from "./gps-results.js";
import { speedsSection } from "./gps-speeds.js";
import { datePicker, periodForm, streetName } from "./parts.js";

const [ASK_EVERY_MS, ASK_SOON_MS, LIVE_MS, LISTED] = [10_000, 1000, 180_000, 5];
const metresOf = (results) => results.reduce((sum, { metres }) => sum + metres, 0);

function grouped(items, keyOf) {
  const groups = new Map();
  for (const item of items) groups.set(keyOf(item), groups.get(keyOf(item)) ?? []).get(keyOf(item)).push(item);
  return [...groups];
}

async function fetchDay({ path, progress, mayChange }) {
  const query = { date: progress.date };
  const [coverage, loads, fleet] = await Promise.all([
    api.get(`${path}/coverage`, query), api.get(`${path}/loads`, query), mayChange ? api.get(`${path}/vehicles`, query) : { vehicles: [] },
  ]);
  const seen = fleet.vehicles.map((each) => ({ ...each, isLive: Date.parse(fleet.now) - Date.parse(each.at) < LIVE_MS }));
  return { coverage, loads: loads.items, seen };
}

function drawMap(page, { coverage, seen }) {
  const results = new Map(coverage.kerbs.map((result) => [result.id, result]));
  const describe = (kerb) => h(".stack.tight", h("h3", streetName(kerb)), h("div", resultWords(page, results.get(kerb.id))), traceButton(page, results.get(kerb.id)));
  const markers = seen.map(({ vehicle, location, at, isLive }) =>
    pin(location, vehicle.slice(0, 12), { colour: isLive ? "#0b6b5d" : "#66767c", title: `${vehicle} · ${timeIn(page.progress.time_zone, at)}` }));
  page.map.show({ styleOf: ({ id }) => STATES[results.get(id)?.state], describe, markers });
}

function totals({ kerbs, vehicles, pending, notices }) {
  if (!vehicles.length && !pending) return h("p.notice", t("gps.none"));
  const due = kerbs.filter(({ crew }) => crew);
  const swept = due.reduce((sum, result) => sum + result.metres * result.swept, 0);
  const key = Object.entries(STATES).map(([state, { colour }]) => {
    const metres = metresOf(due.filter((result) => result.state === state));
    return metres > 0 && h("span", h("span.swatch", { style: { background: colour } }), t(`gps.${state}`), h("strong", distance(metres)));
  });
  return [
    h("h2", t("gps.headline", { swept: kilometres(swept / 1000), due: kilometres(metresOf(due) / 1000) })),
    h(".row.legend.small", key),
    pending > 0 && h("p.muted", t("gps.pending", { count: pending })),
    notices.map(({ text }) => h("p.notice.warning.small", text)),
  ];
}

function makeUps(page, kerbs) {
  const { path, progress, mayChange } = page;
  const order = (how) => action(async () => {
    const made = await api.post(`${path}/make-ups`, { date: progress.date, how });
    const said = made.kerbs > 0 && t(made.crews.length ? "gps.made" : "gps.made_anyway", { crews: made.crews.join(", "), date: shortDate(made.date) });
    toast([said, made.left.length > 0 && t("gps.made_left", { count: made.left.length })].filter(Boolean).join(" "), made.left.length ? "warning" : "info");
    await page.reload();
  });
  const undo = (on) => action(async () => {
    await api.delete(`${path}/make-ups`, { query: { date: progress.date, on } });
    await page.reload();
  });
  const short = metresOf(kerbs.filter((result) => result.can_make_up));
  return [
    short > 0 && h(".card.stack.tight", h("p", t("gps.short", { length: distance(short) })),
      mayChange && h(".row", h("button.primary", { onclick: order("route") }, t("gps.make_route")), h("button", { onclick: order("next_day") }, t("gps.make_next_day")))),
    grouped(kerbs.filter((result) => result.made_up_on), (result) => result.made_up_on).map(([on, own]) =>
      h(".notice.row", h("p.grow", t("gps.made_up", { length: distance(metresOf(own)), date: shortDate(on) })),
        mayChange && on >= progress.today && h("button", { onclick: undo(on) }, t("gps.undo")))),
  ];
}

function disagreements(page, results) {
  const kerbs = new Map(page.kerbs.map((kerb) => [kerb.id, kerb]));
  const found = results.filter(({ id, disagreement }) => disagreement && kerbs.has(id));
  const streets = grouped(found, ({ id, crew, disagreement }) => `${disagreement} ${crew} ${kerbs.get(id).street}`).map(([, own]) => own);
  const isGrave = ([first]) => Number(first.disagreement === "ticked_not_swept");
  streets.sort((a, b) => isGrave(b) - isGrave(a) || metresOf(b) - metresOf(a));
  const item = (own) => h("li",
    h(".grow", h("button.quiet.place", { onclick: () => page.map.focus(own.flatMap(({ id }) => kerbs.get(id).line)) }, streetName(kerbs.get(own[0].id))),
      h(isGrave(own) ? "span.badge.error" : "span.badge", t(`gps.${own[0].disagreement}`))),
    h("span.small.muted", `${own[0].crew} · ${distance(metresOf(own))}`));
  return streets.length > 0 && [
    h("h2", t("gps.disagree")), h("ul.list", streets.slice(0, LISTED).map(item)),
    streets.length > LISTED && h("details", h("summary", t("gps.more", { count: streets.length - LISTED })), h("ul.list", streets.slice(LISTED).map(item))),
  ];
}

function removeButton(page, question, path, query) {
  const onclick = action(async () => {
    if (!(await ask(t("gps.remove"), h("p", question), t("gps.remove")))) return;
    await api.delete(page.path + path, { query });
    await page.reload();
  });
  return page.mayChange && h("button.quiet.danger", { onclick }, t("gps.remove"));
}

function vehicleList(page, seen) {
  const { date, time_zone: zone } = page.progress;
  const item = ({ vehicle, location, at, isLive }) => h("li",
    h(".grow", h("button.quiet.place", { onclick: () => page.map.focus([location]) }, vehicle),
      isLive ? h("span.badge.good", t("gps.live")) : h("span.small.muted", t("gps.seen", { time: timeIn(zone, at) }))),
    h("button", { onclick: action(() => showTrace(page, vehicle)) }, t("gps.trace")),
    removeButton(page, t("gps.remove_trace", { vehicle }), "/trace", { vehicle, date }));
  return seen.length > 0 && [h("h2", t("gps.vehicles")), h("ul.list", seen.map(item))];
}

function loadList(page, loads) {
  const item = ({ crew, id, m3, tonnes, tipped_at: at }) => h("li",
    h("span.grow", [timeIn(page.progress.time_zone, at), crew, m3 && amountIn(m3, "m3"), tonnes && amountIn(tonnes, "t")].filter(Boolean).join(" · ")),
    removeButton(page, t("gps.remove_load"), `/loads/${encodeURIComponent(crew)}/${id}`));
  return loads.length > 0 && [h("h2", t("gps.loads")), h("ul.list", loads.map(item))];
}

export async function gpsPanel(page) {
  const [summary, lists] = [h(".stack"), h(".stack")];
  const shown = new Map();

  /** Only a part that has changed is drawn again, so that a list stays open and a button in focus. */
  function update(element, source, content) {
    if (shown.get(element) === JSON.stringify(source)) return;
    shown.set(element, JSON.stringify(source));
    fill(element, content());
  }

  function draw(day) {
    const { coverage, seen, loads } = day;
    drawMap(page, day);
    update(summary, coverage, () => [totals(coverage), makeUps(page, coverage.kerbs), disagreements(page, coverage.kerbs)]);
    update(lists, [seen, loads], () => [vehicleList(page, seen), loadList(page, loads)]);
    if (coverage.pending || page.progress.date === page.progress.today) setTimeout(refresh, coverage.pending ? ASK_SOON_MS : ASK_EVERY_MS);
  }

  async function refresh() {
    const day = summary.isConnected && !document.hidden && (await fetchDay(page).catch(() => null));
    if (!summary.isConnected) return;
    if (day) draw(day);
    else setTimeout(refresh, ASK_EVERY_MS);
  }

  const { date } = page.progress, first = await fetchDay(page);
  if (date === page.progress.date && document.body.dataset.tab === "gps") draw(first);
  const files = { pdf: "period.pdf", xlsx: "period.xlsx" };
  return [datePicker(page), summary, addressForm(page), lists, periodForm(page, "period.title", "period.help", "coverage/report", files), speedsSection(page)];
}
