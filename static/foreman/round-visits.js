// Recording a visit, and the list of those made.
import { shortDate } from "../crew/dates.js";
import { ApiError, api } from "../shared/api.js";
import { h } from "../shared/dom.js";
import { action, ask } from "../shared/feedback.js";
import { language, t } from "../shared/i18n.js";
import { crewName, field } from "./parts.js";

export const sweeperName = ({ sweeper, name }) => crewName({ id: sweeper, kind: "sweeper", name });

// crypto.randomUUID is missing over plain HTTP.
const newId = () => Array.from(crypto.getRandomValues(new Uint32Array(4)), (part) => part.toString(16).padStart(8, "0")).join("");

/** Asks for a grade and a note. If they cannot be sent, it asks again with what was typed. */
export async function recordVisit(page, visit, failure = "") {
  const { id = newId(), sweeper, location = null } = visit;
  const grades = [5, 4, 3, 2, 1].map((value) =>
    h("label.check", h("input", { type: "radio", name: "grade", value, required: true, checked: value === visit.grade }), t(`round.grade_${value}`)),
  );
  const content = [
    h("fieldset", h("legend", t("round.grade")), grades),
    field(t("round.note"), h("textarea", { name: "note", rows: 3, maxlength: 1000, value: visit.note })),
    failure !== "" && h("p.notice.error", { role: "alert" }, failure),
  ];
  const answer = await ask(t("round.visit_to", { name: sweeperName(visit) }), content, t("round.save"));
  if (!answer) return;
  const found = { grade: Number(answer.grade), note: answer.note };
  try {
    await api.put(`${page.path}/visits/${id}`, { ...found, sweeper, location, date: page.progress.date });
  } catch (error) {
    if (!(error instanceof ApiError)) throw error;
    return recordVisit(page, { ...visit, ...found, id }, error.message);
  }
  await page.reload();
}

function visitItem(page, visit) {
  const name = sweeperName(visit);
  const remove = action(async () => {
    if (!(await ask(t("round.remove_visit", { name }), h("p", t("round.remove_help")), t("round.remove")))) return;
    await api.delete(`${page.path}/visits/${visit.id}`);
    await page.reload();
  });
  const time = new Date(visit.recorded_at).toLocaleTimeString(language(), { timeZone: page.progress.time_zone, timeStyle: "short", hourCycle: "h23" });
  return h(
    "li",
    h(".grow", h("strong", name), h("p", t(`round.grade_${visit.grade}`)), visit.note && h("p", visit.note), h("p.small.muted", `${time} · ${visit.foreman}`)),
    page.mayChange && [
      h("button", { onclick: action(() => recordVisit(page, visit)) }, t("round.correct")),
      h("button.quiet", { onclick: remove, "aria-label": t("round.remove_visit", { name }) }, "✕"),
    ],
  );
}

export const visitList = (page, visits) =>
  visits.length > 0 && [h("h2", t("round.visits", { date: shortDate(page.progress.date) })), h("ul.list", visits.map((visit) => visitItem(page, visit)))];
