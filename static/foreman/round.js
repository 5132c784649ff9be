// The foreman's round: first the form, and then the meetings, with the day's visits below.
import { shortDate } from "../crew/dates.js";
import { api } from "../shared/api.js";
import { h } from "../shared/dom.js";
import { action, clearToasts } from "../shared/feedback.js";
import { addMessages, clock, t } from "../shared/i18n.js";
import { roundForm } from "./round-form.js";
import { meetingList, roundTitle } from "./round-meetings.js";
import messages from "./round-messages.js";
import { keep, outingOf, phonePosition } from "./round-outing.js";
import { visitList } from "./round-visits.js";

addMessages(messages);

/** Plans from `start`, and shows the result. With no `sweepers`, all who are not yet visited. */
async function plan(page, outing, visits, changes) {
  const asked = { ...outing.wishes, date: page.progress.date, start: outing.start, sweepers: outing.sweepers ?? [], ...changes };
  const round = await api.post(`${page.path}/round`, asked);
  keep({ round, start: asked.start, sweepers: outing.sweepers && asked.sweepers, earlierVisits: visits.map(({ id }) => id) });
  clearToasts();
  await page.reload();
  page.map.focus(round.meetings.flatMap(({ line }) => line));
}

/** From the phone or the last visit. Today it starts now, and on another date as that visit ends. */
async function planTheRest(page, outing, visits, made) {
  const { round, wishes } = outing;
  const sweepers = outing.sweepers?.filter((id) => !made.some(({ sweeper }) => sweeper === id));
  if (sweepers?.length === 0) {
    keep({ round: { ...round, meetings: [], missed: [] } });
    return page.reload();
  }
  const last = round.meetings.find(({ sweeper }) => sweeper === made.at(-1)?.sweeper);
  const start = (outing.followsPhone && (await phonePosition())) || last?.location || outing.start;
  const planned = last ? clock(last.minute + Number(wishes.visit_minutes)) : round.start_time;
  const start_time = page.progress.date === page.progress.today ? null : planned;
  return plan(page, outing, visits, { start, start_time, sweepers: sweepers ?? [] });
}

function planning(page, visits) {
  const { progress } = page;
  const working = progress.crews.filter(({ crew, off, kerbs }) => crew.kind === "sweeper" && !off && kerbs.due);
  if (!working.length) return h("p.muted", t("round.nobody_works", { date: shortDate(progress.date) }));
  if (!page.mayChange) return h("p.muted", t("round.planners_only"));
  const outing = outingOf(page);
  const date = progress.date !== progress.today && h("p.notice", shortDate(progress.date));
  if (!outing.round) return [date, roundForm(page, outing, working, () => plan(page, outing, visits, {}))];
  const made = visits.filter(({ id }) => !outing.earlierVisits.includes(id));
  const anew = () => {
    keep({ round: null });
    page.reload();
  };
  return [
    date,
    h("h2", roundTitle(outing.round)),
    h(
      ".row",
      h("button.primary", { onclick: action(() => planTheRest(page, outing, visits, made)) }, t("round.replan")),
      h("button", { onclick: anew }, t("round.change")),
    ),
    meetingList(page, outing.round, new Set(made.map(({ sweeper }) => sweeper))),
  ];
}

export async function roundPanel(page) {
  const { items: visits } = await api.get(`${page.path}/visits`, { date: page.progress.date });
  return h(".round.stack", planning(page, visits), visitList(page, visits));
}
