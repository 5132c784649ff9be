// The phone page: shows what is stored at once, and keeps in touch whenever there is signal.
import { fill, h } from "../shared/dom.js";
import { languagePicker, toast } from "../shared/feedback.js";
import { addMessages, t } from "../shared/i18n.js";
import { addDays, shortDate } from "./dates.js";
import * as link from "./link.js";
import messages from "./messages.js";
import * as outbox from "./outbox.js";
import * as recorder from "./recorder.js";
import { askForReport } from "./report.js";
import { stepList } from "./steps.js";
import { crewTools } from "./tools.js";

const ASK_EVERY_MS = 60_000;
addMessages(messages);
const [heading, mapElement, main, status] = ["heading", "map", "steps", "status"].map((id) => document.getElementById(id));
const list = stepList(main, mapElement, (date, tasks, done) => {
  outbox.tick(date, tasks, done);
  keepInTouch({ sendOnly: true });
});
const tally = h(".row.grow");
const state = { date: null, shown: null, reached: null, refusal: link.secret ? null : "crew.no_link", shellKept: false, askedAhead: null };

const shownDate = () => state.date ?? link.today();

function drawHeading() {
  const known = link.known(), today = link.today();
  const title = known ? known.crew.name ?? t(`crew.${known.crew.kind}`, { id: known.crew.id }) : "Sweepplan";
  const onchange = ({ target }) => {
    state.date = target.value === today ? null : target.value;
    draw();
    keepInTouch();
  };
  const dates = known && [...new Set([addDays(today, -1), today, shownDate(), ...known.next_dates.filter((date) => date > today)])];
  const picker = known && h("select", { "aria-label": t("crew.date"), value: shownDate(), onchange },
    dates.sort().map((date) => h("option", { value: date }, date === today ? t("crew.today") : shortDate(date))));
  document.title = title;
  fill(heading, h(".row", h("h1.grow", title), languagePicker()), h(".row", picker, tally));
}

function missingSheet(date) {
  const known = link.known();
  const between = known && date > known.date && date < known.next_dates.at(-1);
  if (between && !known.next_dates.includes(date)) return "crew.day_off";
  return state.reached === false ? "crew.not_stored" : "shared.loading";
}

function draw() {
  const date = shownDate(), sheet = !state.refusal && date && link.storedSheet(date);
  const message = state.refusal ?? (sheet ? sheet.status !== "work" && `crew.${sheet.status}` : missingSheet(date));
  const showing = JSON.stringify([message || sheet.parts, date, link.today(), link.known()]);
  if (showing !== state.shown) {
    state.shown = showing;
    drawHeading();
    if (message) list.showMessage(t(message));
    else list.show(sheet, date <= link.today());
  }
  list.refresh();
  const { done, all } = list.tally();
  tally.hidden = !all;
  fill(tally, h("progress", { max: all || 1, value: done, "aria-label": t("crew.progress") }), h("span.small", t("crew.tally", { done, all })));
  drawStatus();
}

const statusWords = h("p.grow", { role: "status" });
const reportButton = h("button", { onclick: report });
const tools = crewTools(() => keepInTouch({ sendOnly: true }));
fill(status, tools.element, statusWords, reportButton);

function drawStatus() {
  status.hidden = !link.known();
  if (status.hidden) return;
  const count = outbox.waitingCount();
  const kept = state.shellKept && link.isSheetSaved(shownDate());
  let code = state.reached === false ? "crew.no_signal" : kept ? "crew.all_sent_and_kept" : "crew.all_sent";
  if (count) code = outbox.isKept() ? "crew.waiting" : "crew.waiting_unsaved";
  status.classList.toggle("waiting", state.reached === false);
  statusWords.textContent = t(code, { count });
  reportButton.textContent = t("crew.report");
  tools.draw();
}

async function report() {
  const details = await askForReport(list.chosen(), list.position());
  if (!details) return;
  outbox.report({ ...details, date: shownDate() });
  toast(t("crew.reported"));
  keepInTouch({ sendOnly: true });
}

async function exchange(sendOnly) {
  if (link.known()) await outbox.send((why) => toast(why, "error"));
  if (link.known()) await recorder.send();
  if (sendOnly) return;
  const before = link.known() && link.storedSheet(link.today());
  const sheet = await link.fetchSheet();
  const hasChanged = before?.date === sheet.date && JSON.stringify(before.parts) !== JSON.stringify(sheet.parts);
  if (hasChanged) toast(t("crew.changed"), "error");
  if (shownDate() !== sheet.date) await link.fetchSheet(shownDate());
  await outbox.send((why) => toast(why, "error"));
  await outbox.receive(shownDate());
  state.refusal = null;
  draw();
  if (state.askedAhead === sheet.date && !hasChanged) return;
  await recorder.fetchShifts();
  draw();
  for (const date of sheet.next_dates) await link.fetchSheet(date);
  state.askedAhead = sheet.date;
}

let turn = Promise.resolve();
const queued = new Set();

/** One exchange at a time, and at most one of each sort waiting behind it. */
function keepInTouch({ sendOnly = false } = {}) {
  queueMicrotask(draw);
  if (!link.secret || queued.has(sendOnly)) return;
  queued.add(sendOnly);
  turn = turn.then(async () => {
    queued.delete(sendOnly);
    try {
      await exchange(sendOnly);
      state.reached = true;
    } catch (error) {
      state.reached = false;
      if (error.problem?.code === "crew.unknown_link") {
        state.refusal = "crew.revoked";
        link.forgetLink();
      } else if (error.status === undefined && error.name !== "AbortError") console.error(error);
    }
    draw();
  });
}

addEventListener("online", () => keepInTouch());
addEventListener("hashchange", () => location.reload());
addEventListener("sweepplan:language", () => {
  state.shown = null;
  draw();
});
const whenVisible = () => document.hidden || keepInTouch();
document.addEventListener("visibilitychange", whenVisible);
setInterval(whenVisible, ASK_EVERY_MS);
keepInTouch();

// Browsers offer service workers only over HTTPS and on localhost.
navigator.serviceWorker?.register("/crew/worker.js").catch(() => {});
navigator.serviceWorker?.ready.then(() => {
  state.shellKept = true;
  drawStatus();
});
