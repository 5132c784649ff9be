// The day picker, the layer switches and the legend.
import { cycleDays, dayName } from "../../shared/cycle.js";
import { fill, h } from "../../shared/dom.js";
import { t } from "../../shared/i18n.js";
import { ALERT_COLOUR, BEAT_COLOURS, MACHINE_COLOUR, PILE_COLOUR, ROUTE_COLOURS } from "../../shared/palette.js";
import { check, loading, select } from "../widgets.js";

export const dayOptions = () => [["", t("result.all_days")], ...cycleDays().map((day) => [day, dayName(day)])];

function legend({ model, layers: { shown } }) {
  const stripes = `linear-gradient(90deg, ${BEAT_COLOURS[0]} 33%, ${BEAT_COLOURS[1]} 0 66%, ${BEAT_COLOURS[2]} 0)`;
  return [
    [shown.has("beats") && model.beats.length, "beats", "", stripes],
    [shown.has("changes"), "kept", "", "#b9c2c4"],
    [shown.has("piles") && model.piles.length, "piles", ".dot", PILE_COLOUR],
    [shown.has("piles") && model.summary.stranded_piles, "stranded", ".dot", ALERT_COLOUR],
    [shown.has("truck") && model.trucks.length, "truck", ".line", ROUTE_COLOURS[0]],
    [shown.has("sweeping") && model.machines.length, "sweeping", ".line", model.beats.length ? MACHINE_COLOUR : stripes],
    [(shown.has("driving") && model.machines.length) || model.machines.some(({ id }) => id === model.selected("vehicle")), "driving", ".dashed", "#1b2a2f"],
    [shown.has("left") && model.left.length, "left", ".line", ALERT_COLOUR],
    [shown.has("unswept"), "unswept", ".line", "#6c797d"],
    [shown.has("zones") && model.zones.length, "zones", ".dashed", "#1b2a2f"],
  ].map(([isThere, name, shape, background]) => Boolean(isThere) && h("p", h(`span.swatch${shape}`, { style: { background } }), t(`layer.${name}`)));
}

export function addMapControls(context) {
  const { workspace, model, layers } = context;
  const drawLegend = () => fill(workspace.legend, legend(context), layers.isLoading && loading(t("layer.loading")));
  const onchange = ({ target }) => model.update({ day: Number(target.value) || null });
  workspace.controls.append(select(dayOptions(), { "aria-label": t("result.day"), value: model.day ?? "", onchange }));
  workspace.layers.append(...layers.names.map((name) => check(t(`layer.${name}`), {
    name: `layer-${name}`, checked: layers.shown.has(name),
    onchange: ({ target }) => layers.show(name, target.checked),
  })));
  model.addEventListener("change", drawLegend);
  layers.addEventListener("show", () => {
    for (const name of layers.names) workspace.layers.querySelector(`[name=layer-${name}]`).checked = layers.shown.has(name);
    drawLegend();
  });
  drawLegend();
}
