// The rows of a schedule that are doubtful or on no kerb: marked on the map, and put right by click.
import { beside, kerbOffset } from "../../shared/arrows.js";
import { pin } from "../../shared/basemap.js";
import { h } from "../../shared/dom.js";
import { ask } from "../../shared/feedback.js";
import { t } from "../../shared/i18n.js";
import { L } from "../../shared/leaflet.js";
import { paintedLayer, trace } from "../../shared/painted-layer.js";
import { ALERT_COLOUR } from "../../shared/palette.js";
import { showPoints } from "../map/fit.js";
import { mayPlan } from "../session.js";
import { button } from "../widgets.js";
import { whenFields } from "./when-field.js";

export const ROW_COLOURS = { doubtful: "#9a6700", unplaced: ALERT_COLOUR };
const MOST_PINS = 300;

/** A rule names a kerb without the part after ~, which depends on settings. */
const baseOf = ({ id }) => id.split("~")[0];

/** Takes the row off the list. Unless `rules` is null, they replace those that it had. */
function settle(draft, item, rules) {
  const own = new Set(item.kerbs), isOwn = (rule) => rule.row === item.row && rule.kerbs?.every((id) => own.has(id)) && (!rule.when || item.times?.includes(rule.when));
  const rest = rules ? [...draft.list("rules").filter((rule) => !isOwn(rule)), ...rules] : draft.list("rules");
  draft.change({ settings: { ...draft.settings, rules: rest, rows_to_check: draft.list("rows_to_check").filter((other) => other !== item) } });
}

async function askTimes(title, times = []) {
  const fields = h(".stack", whenFields());
  fields.querySelector("[name=when]").value = times.join(", ");
  const given = await ask(title, fields, t("shell.save"), ({ when } = { when: "" }) => (when.trim() ? null : t("schedule.needs_times")));
  return given && [given.when.trim()];
}

function highlight(kerbs, chosen) {
  return paintedLayer((context, view) => {
    context.beginPath();
    for (const kerb of kerbs.kerbs) if (chosen.has(baseOf(kerb))) trace(context, beside(view.pixels(kerb.line), kerb.side, kerbOffset(view)));
    Object.assign(context, { strokeStyle: "rgb(255 200 0 / 75%)", lineWidth: 9, lineCap: "butt" }).stroke();
  }, 230);
}

/** Shows the row's kerbs. Clicks add and remove kerbs until the planner accepts the row or leaves it out. */
export function checkRow(context, item) {
  const { workspace: { tools, map }, draft, kerbs } = context, title = t("schedule.row", { place: "", ...item });
  const chosen = new Set(item.kerbs), layer = highlight(kerbs, chosen), redraw = () => layer.redraw();
  let { times } = item, isChanged = !item.placed;

  const finish = (rules) => {
    const index = draft.list("rows_to_check").indexOf(item);
    settle(draft, item, rules);
    const rows = draft.list("rows_to_check"), next = [...rows.slice(index), ...rows].find(({ at }) => at);
    return next ? checkRow(context, next) : tools.take(null);
  };
  const changeTimes = async () => {
    const given = await askTimes(title, times);
    if (!given) return;
    [times, isChanged] = [given, true];
    tools.say(hint());
  };
  const accept = async () => {
    if (!chosen.size) return tools.say(hint(t("schedule.needs_kerbs")));
    if (!times?.length && !item.frequency) await changeTimes();
    if (!times?.length && !item.frequency) return undefined;
    const { row, side, route, frequency } = item, timings = times?.length ? times.map((when) => ({ when })) : [{ frequency }];
    return finish(isChanged ? timings.map((timing) => ({ kerbs: [...chosen], side, route, row, ...timing })) : null);
  };
  // The buttons go under the words, since beside them they would leave no room on a phone.
  const buttons = h("span.row", button(t("schedule.accept"), accept, { look: ".primary" }), button(t("schedule.times"), changeTimes), button(t("schedule.leave_out"), () => finish([])));
  const hint = (advice = `${item.problem} ${t("schedule.click_kerbs")}`) =>
    h("span.stack.tight", h("span", h("strong", title), " ", times?.join("; ")), h("span.small", advice), buttons);

  tools.take({
    name: "schedule",
    hint: hint(),
    start() {
      layer.addTo(map);
      kerbs.addEventListener("load", redraw);
      if (item.at) showPoints(map, [item.at], 17);
    },
    stop() {
      layer.remove();
      kerbs.removeEventListener("load", redraw);
    },
    onClick(point) {
      const kerb = kerbs.at(point);
      if (!kerb) return;
      if (!chosen.delete(baseOf(kerb))) chosen.add(baseOf(kerb));
      isChanged = true;
      redraw();
    },
  });
}

/** A pin for each row whose place is known. They make way while a tool is in hand. */
export function rowPins(context) {
  const { workspace: { map, tools }, draft } = context, pins = L.layerGroup().addTo(map);
  return () => {
    pins.clearLayers();
    for (const item of tools.current ? [] : draft.list("rows_to_check").filter(({ at }) => at).slice(0, MOST_PINS)) {
      const look = { colour: ROW_COLOURS[item.placed ? "doubtful" : "unplaced"], title: t("schedule.row", { place: "", ...item }) };
      pins.addLayer(pin(item.at, item.placed ? "?" : "!", look).on("click", () => mayPlan() && checkRow(context, item)));
    }
  };
}
