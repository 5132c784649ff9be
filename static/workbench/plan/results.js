// The panel of step 4.
import { daysInWords } from "../../shared/cycle.js";
import { h } from "../../shared/dom.js";
import { duration, t } from "../../shared/i18n.js";
import { icon } from "../icons.js";
import { rememberInAddress } from "../router.js";
import { mayPlan } from "../session.js";
import { heading, longList, note, refill, rowButton, swatch, tabs } from "../widgets.js";
import { changesCard } from "./changes.js";
import { crewName, detailOf } from "./detail.js";
import { isMachineLed } from "./model.js";
import { scenariosTab } from "./scenarios.js";
import { summaryTab } from "./summary.js";
import { newerVersionNotice, versionLine, versionsTab } from "./versions.js";

function crewsTab({ model }) {
  const rows = h("div");
  const row = (crew) => rowButton(() => model.select(crew.kind === "beat" ? "beat" : "vehicle", crew.id), swatch(crew.colour),
    h("span.grow", crewName(crew), note(describe(crew))), crew.kind !== "truck" && h("span.small.whole", duration(crew.minutes ?? model.minutesOn(crew, model.day ?? crew.days[0]))));
  const describe = (crew) => [model.zones.length > 1 && crew.zone, crew.sweeper && model.sweeperName(crew), daysInWords(crew.days)].filter(Boolean).join(" · ");
  function draw(text) {
    const matches = (crew) => model.isToday(crew) && (!text || `${crewName(crew)} ${describe(crew)}`.toLowerCase().includes(text));
    const vehicles = (kind) => model.vehicles.filter((vehicle) => vehicle.kind === kind && matches(vehicle));
    const groups = [["layer.beats", model.beats.filter(matches)], ["figure.trucks", vehicles("truck")], ["figure.machines", vehicles("machine")]].filter(([, crews]) => crews.length);
    if (isMachineLed(model.summary)) groups.sort(([a], [b]) => (b === "figure.machines") - (a === "figure.machines"));
    refill(rows, groups.length ? groups.map(([code, crews]) => [h("h2.list-title", t(code)), longList(crews, row, 20)]) : note(t("result.no_crews")));
  }
  draw("");
  const label = t(model.beats.length ? "result.filter" : "machines.filter");
  return [h("input", { type: "search", placeholder: label, "aria-label": label, oninput: ({ target }) => draw(target.value.trim().toLowerCase()) }), rows];
}

const TABS = { summary: summaryTab, crews: crewsTab, versions: versionsTab, scenarios: scenariosTab };

export function resultsPanel(context) {
  const { workspace, model, layers, tour, plan, query, signal } = context, changes = changesCard(context);
  let tab = Object.hasOwn(TABS, query.get("tab")) ? query.get("tab") : "summary", drawnFor = null;
  model.selection = ["beat", "vehicle", "pile"].filter((kind) => query.has(kind)).map((kind) => ({ kind, id: query.get(kind) }))[0] ?? null;

  const overview = () => [
    h(".stack.tight", heading(plan.name), versionLine(plan)), newerVersionNotice(context),
    tabs(t("result.views"), Object.keys(TABS).map((name) => [name, t(`tab.${name}`)]), tab, (name) => {
      tab = name;
      draw();
    }),
    tab === "summary" && changes, TABS[tab](context),
  ];

  function draw() {
    if (signal.aborted) return;
    const isNew = drawnFor !== model.selection, hadFocus = document.activeElement.closest(".panel-body, .by-keyboard");
    tour.show([]);
    const detail = model.selection && detailOf(context, { fits: isNew });
    if (model.selection && !detail) return model.select(null);
    refill(workspace.body, detail ?? overview());
    rememberInAddress({ tab: tab !== "summary" && tab, beat: model.selected("beat"), vehicle: model.selected("vehicle"), pile: model.selected("pile") });
    drawnFor = model.selection;
    if (isNew) workspace.body.scrollTop = 0;
    if (isNew && hadFocus) workspace.body.querySelector("h1").focus();
  }

  workspace.tools.onClick = (point) => model.update({ selection: layers.find(point) });
  model.addEventListener("change", draw);
  draw();
  const link = (step, look, ...label) => h(`a.button.large${look}`, { href: `#/plans/${plan.id}/${step}` }, label);
  workspace.footer.append(h(".row.even", mayPlan()
    ? [link("adjust", "", t("result.adjust")), link("publish", ".primary", t("result.publish"))]
    : link("publish", ".primary", icon("download"), t("publish.downloads"))));
}
