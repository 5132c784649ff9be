// The panel of step 2: what the map holds, and what the planner knows that it does not.
import { h } from "../../shared/dom.js";
import { kilometres, longUnit, number, shownAmount, t } from "../../shared/i18n.js";
import { uploadMap } from "../home/upload.js";
import { redrawPage } from "../router.js";
import { mayPlan } from "../session.js";
import { button, countBadge, fileButton, loading, note, refill, section, table, tiles } from "../widgets.js";
import { kerbSection, reasonName, selectionCard, selectOnClick } from "./kerb-changes.js";
import { kerbNotices } from "./kerb-notices.js";
import { crewsOf, methodChoice } from "./method.js";
import { oddSidesSection } from "./odd-sides.js";
import { placesSection } from "./places.js";
import { scheduleSection } from "./schedule.js";
import { rowPins } from "./schedule-rows.js";
import { trafficSection } from "./traffic.js";
import { zonesSection } from "./zones.js";

export const mapChanger = (draft, label, look) => fileButton(label, async (file) => {
  const map = await uploadMap(file);
  if (!map) return;
  draft.change({ map_id: map.id });
  redrawPage();
}, { look, name: "map" });

function figures(context) {
  const { report, kerbs, draft } = context;
  // The map's report knows no zones, so it stands in only where there are none.
  const counted = kerbs.answer ?? (draft.zones.length ? null : report);
  if (!counted) return loading();
  const km = counted.km_by_service;
  if (!crewsOf(context).hand) return tiles([[kilometres(km.machine, 0), t("review.km_machine")], [kilometres(km.none, 0), t("review.km_none")]]);
  return tiles([
    [kilometres(km.manual, 0), t("review.km_manual")],
    [kilometres(km.machine, 0), t("review.km_machine")],
    [number(counted.blocks), t("review.blocks")],
  ]);
}

function drivingSideOffer({ report, draft, defaults }) {
  const side = report.driving_side;
  if (!side || side === (draft.get("trucks", "driving_side") ?? defaults.trucks.driving_side)) return null;
  return h(".notice.warning.stack.tight", h("p", t(`review.drives_${side}`)),
    mayPlan() && h(".row", button(t("review.use_side"), () => draft.set(["trucks", "driving_side"], side))));
}

function problemsSection({ report, workspace }) {
  const problems = report.problems.filter(({ code }) => !code.startsWith("streets.other_driving_side"));
  return section("review.problems", [note(t(problems.length ? "review.problems_help" : "review.no_problems")), workspace.noticeList(problems)],
    { badge: countBadge(problems.length, ".warning") });
}

function mapSection({ report, map, draft }) {
  const rows = Object.entries(report.km_by_reason).map(([reason, km]) => [reasonName(reason), number(shownAmount(km, "km"), 1)]);
  return section("review.about", [
    h("p", h("strong", map.name)), note(t("review.medians", { count: report.medians })),
    rows.length > 0 && table([t("review.why_not"), longUnit()], rows),
    mayPlan() && h(".row", mapChanger(draft, t("review.newer_map"))),
  ]);
}

export function reviewPanel(context) {
  const { workspace, kerbs, onChange } = context, top = h(".stack"), changes = h("div"), selection = h("div");
  const drawTop = () => refill(top, figures(context), context.draft.zones.length > 0 && note(t("review.in_zones", { count: context.draft.zones.length })), drivingSideOffer(context),
    kerbNotices(kerbs));
  const drawSelection = () => refill(selection, selectionCard(context));
  const oddSides = h("div"), drawOddSides = () => refill(oddSides, oddSidesSection(context));
  const drawChanges = () => mayPlan() && drawOddSides() && refill(changes, [zonesSection, scheduleSection, kerbSection, () => oddSides, placesSection, trafficSection].map((part) => part(context)));
  for (const draw of [drawTop, drawSelection, drawOddSides]) kerbs.addEventListener("load", draw);
  kerbs.addEventListener("select", () => drawSelection().firstChild?.scrollIntoView({ block: "nearest" }));
  for (const draw of [drawTop, drawChanges]) onChange(draw);
  const drawPins = rowPins(context);
  onChange(drawPins);
  drawPins();
  workspace.tools.onChange = () => {
    drawChanges();
    drawPins();
  };
  selectOnClick(context);
  drawTop();
  drawChanges();
  return [h("p.muted", t(mayPlan() ? "review.help" : "review.help_viewer")), methodChoice(context), top, selection, h("div", changes, problemsSection(context), mapSection(context))];
}
