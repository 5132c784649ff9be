// The foreman's morning: who is missing, what that leaves unswept, and the call-outs.
import { api, goToSignIn, loadSession, url } from "../shared/api.js";
import { dayName } from "../shared/cycle.js";
import { adoptDisplay } from "../shared/display.js";
import { fill, h } from "../shared/dom.js";
import { languagePicker, showError } from "../shared/feedback.js";
import { addMessages, language, t } from "../shared/i18n.js";
import { askForCallOut } from "./call-out-form.js";
import { callOutsCard } from "./call-outs.js";
import { DayMap } from "./map.js";
import messages from "./messages.js";
import { outcomeCard } from "./outcome.js";
import { staffCard } from "./staff.js";

const REFRESH_MS = 30_000;
addMessages(messages);
const query = new URLSearchParams(location.search);
const planId = encodeURIComponent(query.get("plan") ?? "");
const [header, panel] = ["header", "#panel"].map((selector) => document.querySelector(selector));
const cards = { staff: h("section.card"), outcome: h("section.card"), callOuts: h("section.card") };
const tabs = h(".pair");
const panes = { staff: h(".stack", cards.staff, cards.outcome), call_outs: h(".stack", cards.callOuts) };

/** What the cards share. `day` is the server's last answer. */
const page = {
  day: null,
  mayPlan: false,
  map: null,
  fleet: null,
  get path() {
    return `/plans/${planId}/days/${this.day.date}`;
  },
  get isOpen() {
    return this.mayPlan && this.day.date >= this.day.today;
  },
  async reload() {
    await this.show(await api.get(this.path));
  },
  /** Absences that are ticked but not yet sent outlive an answer that leaves the staff alone. */
  async show(day, { afresh = false } = {}) {
    const staffing = (each) => JSON.stringify([each?.date, each?.plan_id, each?.staff, each?.sweepers]);
    const restaffed = afresh || staffing(day) !== staffing(this.day);
    if (restaffed) {
      [this.fleet] = await Promise.all([api.get(`/plans/${planId}/days/${day.date}/machines`), adoptDisplay(day.plan_id)]);
    }
    this.day = day;
    if (restaffed) {
      drawHeader();
      fill(cards.staff, staffCard(this));
      fill(cards.outcome, outcomeCard(this));
      cards.outcome.hidden = !cards.outcome.firstChild;
    }
    fill(cards.callOuts, callOutsCard(this));
    drawTabs();
    this.map.showCallOuts(day.call_outs);
    if (restaffed) await this.map.showBlocks(day, await api.get(`${this.path}/blocks`), this.fleet);
  },
};

function drawTabs() {
  const shown = location.hash === "#call_outs" ? "call_outs" : "staff";
  const { staff, call_outs: callOuts } = page.day;
  const counts = { staff: staff.absent.length + staff.trucks_out.length, call_outs: callOuts.length };
  const choose = (name) => {
    history.replaceState(null, "", `#${name}`);
    drawTabs();
    tabs.querySelector("[aria-pressed=true]").focus();
  };
  for (const [name, pane] of Object.entries(panes)) pane.hidden = name !== shown;
  fill(tabs, Object.keys(panes).map((name) =>
    h("button", { "aria-pressed": name === shown, onclick: () => choose(name) },
      t(`today.tab_${name}`), counts[name] > 0 && h("span.badge", String(counts[name])))));
}

function drawHeader() {
  const { day } = page;
  const title = t(day && day.date !== day.today ? "today.other_day" : "today.title");
  document.title = `${title} · Sweepplan`;
  const printable = day && url(`/plans/${day.plan_id}/export/pdf`, { date: day.date, language: language() });
  fill(header,
    h(".title",
      h("h1", title),
      day && h("p.small.muted", `${day.name} · ${day.day ? dayName(day.day) : t("today.day_off")}`)),
    day && h("input", { type: "date", value: day.date, min: "2000-01-01", max: "2099-12-31", required: true, "aria-label": t("today.date"), onchange: changeDate }),
    day && h("a.button", { href: printable }, t("today.print")),
    day && h("a", { href: `/static/foreman/?plan=${day.plan_id}&date=${day.date}` }, t("today.progress")),
    h("a", { href: planId ? `/#/plans/${planId}/publish` : "/" }, t("today.back")),
    languagePicker());
}

async function changeDate({ target }) {
  if (!target.validity.valid) return;
  query.set("date", target.value);
  history.replaceState(null, "", `?${query}${location.hash}`);
  await api.get(`/plans/${planId}/days/${target.value}`).then((day) => page.show(day)).catch(showError);
}

/** Picks up the crews' ticks and colleagues' changes. A lost connection waits for the next turn. */
async function refresh() {
  if (document.hidden || document.querySelector("dialog")) return;
  const shown = page.day, day = await api.get(page.path).catch(() => null);
  if (day && page.day === shown && JSON.stringify(day) !== JSON.stringify(shown)) await page.show(day);
}

async function start() {
  const { user } = await loadSession();
  if (!user) return goToSignIn();
  if (!planId) throw new Error(t("today.no_plan"));
  page.mayPlan = user.role !== "viewer";
  const day = await api.get(`/plans/${planId}/days/${encodeURIComponent(query.get("date") ?? "today")}`);
  page.map = new DayMap(document.querySelector("#map"), (point) => askForCallOut(page, point).catch(showError));
  fill(panel, tabs, Object.values(panes));
  await page.show(day);
  setInterval(refresh, REFRESH_MS);
  window.addEventListener("sweepplan:language", () =>
    api.get(page.path).then((same) => page.show(same, { afresh: true })).catch(showError));
}

window.addEventListener("sweepplan:signed-out", goToSignIn);
drawHeader();
fill(panel, h("p.muted", t("shared.loading")));
start().catch((error) => fill(panel, h("p.notice.error", { role: "alert" }, error.message)));
