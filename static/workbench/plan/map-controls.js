// The day picker, the layer switches and the legend.
import { fill, h } from "../../shared/dom.js";
import { dayName, t } from "../../shared/i18n.js";
import { ALERT_COLOUR, BEAT_COLOURS, MACHINE_COLOUR, PILE_COLOUR, ROUTE_COLOURS } from "../../shared/palette.js";
import { check, loading, select } from "../widgets.js";
import { LAYER_NAMES } from "./layers.js";

export const DAYS = [1, 2, 3, 4, 5, 6, 7, 8, 9, 10];

export const dayOptions = () => [["", t("result.all_days")], ...DAYS.map((day) => [day, dayName(day)])];

function legend({ model, layers: { shown } }) {
  const has = (kind) => shown.has(kind) && model.vehicles.some((vehicle) => vehicle.kind === kind);
  const stripes = `linear-gradient(90deg, ${BEAT_COLOURS[0]} 33%, ${BEAT_COLOURS[1]} 0 66%, ${BEAT_COLOURS[2]} 0)`;
  return [
    [shown.has("beats"), "beats", "", stripes],
    [shown.has("changes"), "kept", "", "#b9c2c4"],
    [shown.has("piles"), "piles", ".dot", PILE_COLOUR],
    [shown.has("piles") && model.summary.stranded_piles, "stranded", ".dot", ALERT_COLOUR],
    [has("truck"), "truck", ".line", ROUTE_COLOURS[0]],
    [has("machine"), "machine", ".line", MACHINE_COLOUR],
    [shown.has("unswept"), "unswept", ".line", "#6c797d"],
    [shown.has("zones") && model.zones.length, "zones", ".dashed", "#1b2a2f"],
  ].map(([isThere, name, shape, background]) => Boolean(isThere) && h("p", h(`span.swatch${shape}`, { style: { background } }), t(`layer.${name}`)));
}

export function addMapControls(context) {
  const { workspace, model, layers } = context;
  const drawLegend = () => fill(workspace.legend, legend(context), layers.isLoading && loading(t("layer.loading")));
  const onchange = ({ target }) => model.update({ day: Number(target.value) || null });
  workspace.controls.append(select(dayOptions(), { "aria-label": t("result.day"), value: model.day ?? "", onchange }));
  workspace.layers.append(...LAYER_NAMES.map((name) => check(t(`layer.${name}`), {
    checked: layers.shown.has(name),
    onchange: ({ target }) => layers.show(name, target.checked),
  })));
  model.addEventListener("change", drawLegend);
  layers.addEventListener("show", drawLegend);
  drawLegend();
}
