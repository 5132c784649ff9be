// A plan's figures in plain words.
import { h } from "../../shared/dom.js";
import { duration, kilometres, number, percent, t } from "../../shared/i18n.js";
import { countBadge, note, section, table, tiles } from "../widgets.js";
import { workloadChart } from "./chart.js";
import { leftSection, machineDaySection, machineHeadline, machineQuality, scrapsOffer } from "./machine-summary.js";
import { hasMuchMachineWork, isMachineLed, shownFigure } from "./model.js";
import { timetableSection } from "./timetable.js";
import { savingsSection } from "./savings.js";

export const money = (amount, { currency }, decimals = 0) => `${number(amount, decimals)} ${currency}`.trim();

export const headline = (summary) => tiles([
  [number(summary.sweepers), t("figure.sweepers")],
  [number(summary.piles), t("figure.piles")],
  [number(summary.trucks), t("figure.trucks")],
  [kilometres(summary.manual_km, 0), t("review.km_manual")],
  [kilometres(summary.machine_km, 0), t("review.km_machine")],
  [kilometres(summary.truck_km), t("result.truck_km")],
]);

function quality({ beats, beats_bound: bound, beats_gap: gap, piles, piles_bound, piles_gap, zones }) {
  const gaps = zones.map((zone) => zone.truck_order_gap).filter((each) => each !== null), worst = Math.max(...gaps);
  return [
    h("p", beats <= bound ? t("result.fewest", { count: beats }) : t("result.gap", { beats, bound, gap: percent(gap) })),
    piles_bound > 0 && h("p", piles <= piles_bound ? t("result.fewest_piles") : t("result.piles_gap", { piles, bound: piles_bound, gap: percent(piles_gap) })),
    gaps.length > 0 && note(worst < 0.005 ? t("result.best_order") : t("result.order_gap", { gap: percent(worst) })),
  ];
}

function savings(summary) {
  const saved = (share) => (share > 0 ? percent(share) : t("result.no_saving"));
  const row = (code, usual, planned, write = number) => usual > 0 && [t(code), write(usual), write(planned), saved(1 - planned / usual)];
  const rows = [
    row("figure.piles", summary.usual_piles, summary.piles),
    row("figure.truck_km", shownFigure(summary, "usual_truck_km"), shownFigure(summary, "truck_km")),
    row("figure.staff_with_reserve", summary.staff_today, summary.staff_with_reserve),
    row("figure.yearly_fuel_litres", shownFigure(summary, "usual_yearly_fuel_litres"), shownFigure(summary, "yearly_fuel_litres")),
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

/** With no sweepers, there is no usual practice to save against. */
function costs({ summary, settings }) {
  const sweptAYear = shownFigure(summary, "machine_swept_km") * settings.costs.working_days, isPriced = summary.yearly_cost > 0;
  const rows = [
    [t("figure.yearly_fuel_litres"), number(shownFigure(summary, "yearly_fuel_litres"))],
    isPriced && [t("figure.yearly_cost"), money(summary.yearly_cost, summary)],
    isPriced && sweptAYear > 0 && [t("machines.cost_per_km"), money(summary.yearly_cost / sweptAYear, summary, 2)],
  ];
  return [table(["", t("result.this_plan")], rows.filter(Boolean)), !isPriced && note(t("machines.add_costs"))];
}

export function summaryTab(context) {
  const { model, workspace } = context, { summary, notices } = model, hasBeats = model.beats.length > 0, hasMachines = summary.machines > 0;
  const inOrder = (byHand, byMachine) => (isMachineLed(summary) ? [byMachine, byHand] : [byHand, byMachine]);
  const bounds = inOrder(hasBeats && quality(summary), machineQuality(summary)).flat().filter(Boolean);
  return [inOrder(hasBeats && headline(summary), (!hasBeats || (summary.machine_bound_km > 0 && hasMuchMachineWork(summary))) && machineHeadline(summary)), h("div",
    notices.length > 0 && section("result.warnings", [workspace.noticeList(notices), scrapsOffer(context)], { badge: countBadge(notices.length, ".warning") }),
    leftSection(context), timetableSection(model),
    inOrder(hasBeats && section("result.workload", workloadChart(model), { open: true }), hasMachines && machineDaySection(context)),
    savingsSection(context),
    bounds.length > 0 && section("result.quality", bounds, { open: true }),
    hasBeats ? section("result.savings", savings(summary), { open: true }) : section("machines.costs", costs(model), { open: true }),
    hasBeats && section("result.staffing", staffing(model), { open: true }))];
}
