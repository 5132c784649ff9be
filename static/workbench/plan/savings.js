// The plan beside today's routes, and the few sign changes that would save the most.
import { api } from "../../shared/api.js";
import { fill, h } from "../../shared/dom.js";
import { distance, duration, number, t } from "../../shared/i18n.js";
import { showPoints } from "../map/fit.js";
import { go } from "../router.js";
import { mayPlan } from "../session.js";
import { button, loading, note, rowButton, section, table } from "../widgets.js";
import { draftFrom } from "./scenarios.js";

const answers = new Map();

function comparison({ routes, unnamed_km: unnamed, today, plan }, money) {
  const row = (code, write) => [t(code), write(today), write(plan)];
  return [
    table(["", t("savings.today", { count: routes }), t("result.this_plan")], [
      row("figure.machines", ({ machines }) => number(machines)),
      row("savings.hours", ({ hours }) => duration(60 * hours)),
      ...(today.waiting_hours || plan.waiting_hours ? [row("savings.waiting", ({ waiting_hours: hours }) => duration(60 * hours))] : []),
      row("savings.driven", ({ km }) => distance(1000 * km)),
      ...(today.yearly_cost ? [row("figure.yearly_cost", ({ yearly_cost: cost }) => money(cost))] : []),
    ]),
    note(t("savings.today_help"), " ", unnamed > 0 && t("savings.unnamed", { length: distance(1000 * unnamed) })),
  ];
}

function findings({ plan, workspace }, { comparison: compared, sign_changes: changes, rules, currency }) {
  const money = (amount) => `${number(amount)} ${currency}`.trim();
  const saved = ({ machines_saved: count, hours_saved: hours, yearly_saving: yearly }) => [
    count > 0 && t("savings.machines", { count }), hours > 0 && t("savings.a_day", { time: duration(60 * hours) }), yearly > 0 && t("savings.a_year", { money: money(yearly) }),
  ].filter(Boolean).join(" · ");
  const row = (change) => h("li", rowButton(() => showPoints(workspace.map, [change.at], 16),
    h("span.grow", `${change.streets.join(", ")} (${distance(change.metres)})`, note(`${change.old} → ${change.new}`), h("p.small.strong", saved(change)))));
  const tryThem = async () => {
    const draft = await draftFrom(plan), name = t("savings.name", plan).slice(0, 200);
    draft.content.settings.rules = rules;
    go(`/drafts/${(await api.post("/drafts", { ...draft, name })).id}/settings`);
  };
  return [
    compared && comparison(compared, money),
    note(t(changes.length ? "savings.changes" : "savings.no_changes")),
    changes.length > 0 && [h("ul.list", changes.map(row)), h(".row", button(t("savings.try"), tryThem))],
  ];
}

/** Asked for by a button, because it routes the days again. */
export function savingsSection(context) {
  const { plan, model, signal } = context, body = h(".stack");
  const draw = () => fill(body, answers.has(plan.id) ? findings(context, answers.get(plan.id)) : [note(t("savings.help")), h(".row", button(t("savings.find"), find))]);
  async function find() {
    fill(body, loading(t("savings.working")));
    await api.get(`/plans/${plan.id}/savings`, {}, { signal }).then((answer) => answers.set(plan.id, answer)).finally(draw);
  }
  return mayPlan() && model.overview.has_signs && model.summary.machines > 0 && section("savings.title", draw(), { open: true });
}
