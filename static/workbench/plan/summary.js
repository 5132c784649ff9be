// A plan's figures in plain words.
import { h } from "../../shared/dom.js";
import { duration, number, percent, t } from "../../shared/i18n.js";
import { countBadge, note, section, table, tiles } from "../widgets.js";
import { workloadChart } from "./chart.js";

export const money = (amount, { currency }) => `${number(amount)} ${currency}`.trim();

export const headline = (summary) => tiles([
  [number(summary.sweepers), t("figure.sweepers")],
  [number(summary.piles), t("figure.piles")],
  [number(summary.trucks), t("figure.trucks")],
  [`${number(summary.manual_km)} km`, t("review.km_manual")],
  [`${number(summary.machine_km)} km`, t("review.km_machine")],
  [`${number(summary.truck_km, summary.truck_km < 100 ? 1 : 0)} km`, t("result.truck_km")],
]);

function quality({ beats, beats_bound: bound, beats_gap: gap, zones }) {
  const gaps = zones.map((zone) => zone.truck_order_gap).filter((each) => each !== null), worst = Math.max(...gaps);
  return [
    h("p", beats <= bound ? t("result.fewest", { count: beats }) : t("result.gap", { beats, bound, gap: percent(gap) })),
    gaps.length > 0 && note(worst < 0.005 ? t("result.best_order") : t("result.order_gap", { gap: percent(worst) })),
  ];
}

function savings(summary) {
  const saved = (share) => (share > 0 ? percent(share) : t("result.no_saving"));
  const row = (code, usual, planned, write = number) => usual > 0 && [t(code), write(usual), write(planned), saved(1 - planned / usual)];
  const rows = [
    row("figure.piles", summary.usual_piles, summary.piles),
    row("figure.truck_km", summary.usual_truck_km, summary.truck_km),
    row("figure.staff_with_reserve", summary.staff_today, summary.staff_with_reserve),
    row("figure.yearly_fuel_litres", summary.usual_yearly_fuel_litres, summary.yearly_fuel_litres),
    row("figure.yearly_cost", summary.usual_yearly_cost, summary.yearly_cost, (amount) => money(amount, summary)),
  ].filter(Boolean);
  return [table(["", t("result.usual"), t("result.this_plan"), t("result.saving")], rows), note(t("result.usual_help"), " ", !summary.yearly_cost && t("result.add_costs"))];
}

function staffing(model) {
  const { zones } = model.summary, hasToday = zones.some((zone) => zone.staff_today !== null);
  const columns = ["beats", "sweepers", "staff_with_reserve", ...(hasToday ? ["staff_today"] : [])];
  const nameOf = (zone) => (model.zones.length ? zone.name : t("result.whole_town"));
  const short = zones.filter((zone) => zone.staff_missing).map((zone) => h("p.notice.warning.small",
    t("result.staff_missing", { zone: nameOf(zone), count: zone.staff_missing }), " ",
    zone.overtime_minutes !== null && t("result.overtime", { time: duration(zone.overtime_minutes) })));
  return [
    table([t("roster.zone"), ...columns.map((name) => t(`staffing.${name}`))], zones.map((zone) => [nameOf(zone), ...columns.map((name) => (zone[name] === null ? "—" : number(zone[name])))])),
    short, note(t("result.staffing_help")),
  ];
}

export function summaryTab({ model, workspace }) {
  const { summary, notices } = model;
  return [headline(summary), h("div",
    notices.length > 0 && section("result.warnings", workspace.noticeList(notices), { badge: countBadge(notices.length, ".warning") }),
    section("result.workload", workloadChart(model), { open: true }),
    summary.beats > 0 && section("result.quality", quality(summary), { open: true }),
    section("result.savings", savings(summary), { open: true }),
    section("result.staffing", staffing(model), { open: true }))];
}
