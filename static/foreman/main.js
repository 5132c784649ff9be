// The foreman's page: a map of the kerbs beside one of several panels.
import { api, goToSignIn, loadSession } from "../shared/api.js";
import { adoptDisplay } from "../shared/display.js";
import { fill, h } from "../shared/dom.js";
import { languagePicker } from "../shared/feedback.js";
import { addMessages, t } from "../shared/i18n.js";
import crewMessages from "../crew/messages.js";
import { calendarPanel } from "./calendar.js";
import { devicesPanel } from "./devices.js";
import { gpsPanel } from "./gps.js";
import gpsMessages from "./gps-messages.js";
import { linksPanel } from "./links.js";
import { kerbMap } from "./map.js";
import messages from "./messages.js";
import { progressPanel } from "./progress.js";
import { recordPanel } from "./record.js";
import { roundPanel } from "./round.js";

const ASK_EVERY_MS = 15_000;
const PANELS = { progress: progressPanel, round: roundPanel, gps: gpsPanel, record: recordPanel, links: linksPanel, devices: devicesPanel, calendar: calendarPanel };
addMessages(crewMessages, messages, gpsMessages);

const [heading, panel] = ["heading", "panel"].map((id) => document.getElementById(id));
const planId = new URLSearchParams(location.search).get("plan");
const page = {
  path: `/plans/${encodeURIComponent(planId)}`,
  map: kerbMap(document.getElementById("map")),
  date: null,
  progress: null,
  kerbs: [],
  mayChange: false,
  reload,
};
const tab = () => (Object.hasOwn(PANELS, location.hash.slice(1)) ? location.hash.slice(1) : "progress");

function drawHeading() {
  const title = page.progress?.name ?? t("foreman.title");
  document.title = `${title} · Sweepplan`;
  const tabs = Object.keys(PANELS).filter((name) => page.progress && (!["links", "devices"].includes(name) || page.mayChange));
  fill(heading,
    h(".row", h("h1.grow", title),
      page.progress && h("a.button", { href: `../today/?${new URLSearchParams({ plan: planId })}` }, t("foreman.today")),
      h("a.button.quiet", { href: planId ? `/#${page.path}/publish` : "/" }, t("foreman.back")),
      languagePicker()),
    h("nav", tabs.map((name) => h("a", { href: `#${name}`, "aria-current": name === tab() ? "page" : null }, t(`foreman.tab_${name}`)))));
}

let latest = 0;

/** Fetches and draws the page. When `quietly`, an unchanged day leaves it as it is. */
async function reload({ quietly = false } = {}) {
  const turn = ++latest;
  try {
    const query = { date: page.date };
    const progress = await api.get(`${page.path}/progress`, query);
    if (quietly && JSON.stringify(progress) === JSON.stringify(page.progress)) return;
    const sameDay = progress.plan_id === page.progress?.plan_id && progress.date === page.progress.date;
    const kerbs = sameDay && tab() !== "record" ? page.kerbs : await fetchKerbs(query);
    if (progress.plan_id !== page.progress?.plan_id) await adoptDisplay(progress.plan_id);
    if (turn !== latest) return;
    Object.assign(page, { progress, kerbs });
    page.map.showTown(progress.plan_id, kerbs);
    page.map.show({ styleOf: () => null });
    page.map.overlay([]);
    document.body.dataset.tab = tab();
    const content = await PANELS[tab()](page);
    if (turn === latest) fill(panel, content);
  } catch (error) {
    if (error.status === undefined) throw error;
    if (turn !== latest) return;
    page.progress &&= { ...page.progress, stale: true };
    const notice = h("p.notice.error", { role: "alert" }, error.message, " ", h("button", { onclick: () => reload() }, t("foreman.retry")));
    panel.querySelector(":scope > .notice.error")?.remove();
    if (quietly) panel.prepend(notice);
    else fill(panel, notice);
  }
  if (!quietly) drawHeading();
}

async function fetchKerbs(query) {
  const { features } = await api.get(`${page.path}/last-swept`, query);
  return features.map(({ geometry, properties }) => ({ line: geometry.coordinates, ...properties }));
}

async function choosePlan() {
  const { items } = await api.get("/plans", { published: true, limit: 200 });
  const plans = items.filter((plan, i) => items.findIndex((other) => other.lineage_id === plan.lineage_id) === i);
  if (plans.length === 1) return location.replace(`?plan=${plans[0].id}${location.hash}`);
  drawHeading();
  fill(panel, h("p", t(plans.length ? "foreman.choose" : "foreman.none_published")),
    h("ul.list", plans.map(({ id, name }) => h("li", h("a", { href: `?plan=${id}` }, name)))));
}

async function start() {
  const session = await loadSession();
  if (!session.user) return goToSignIn();
  page.mayChange = session.user.role !== "viewer";
  const draw = planId ? () => reload() : choosePlan;
  for (const event of ["hashchange", "sweepplan:language"]) addEventListener(event, draw);
  if (planId) setInterval(() => !document.hidden && tab() === "progress" && reload({ quietly: true }), ASK_EVERY_MS);
  await draw();
}

addEventListener("sweepplan:signed-out", goToSignIn);
fill(panel, h("p.muted", t("shared.loading")));
start().catch((error) => fill(panel, h("p.notice.error", { role: "alert" }, error.message)));
