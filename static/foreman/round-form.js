// What the foreman wants of a round: from where, when, how, and whom to meet.
import { pin } from "../shared/basemap.js";
import { h } from "../shared/dom.js";
import { action, clearToasts, toast } from "../shared/feedback.js";
import { t } from "../shared/i18n.js";
import { L } from "../shared/leaflet.js";
import { crewName, field } from "./parts.js";
import { keep, phonePosition } from "./round-outing.js";

const BEAT = { colour: "#e69f00", width: 2.5 };

export const startPin = (point) => pin(point, "▶", { colour: "#1b2a2f", title: t("round.start") });

function drawMap(page, outing, working) {
  const chosen = working.filter(({ crew }) => outing.sweepers?.includes(crew.id) ?? true);
  const kerbs = new Set(chosen.flatMap((each) => each.due_kerbs));
  const click = ({ latlng }) => {
    const { lng, lat } = latlng.wrap();
    keep({ start: [lng, lat], followsPhone: false });
    clearToasts();
    drawMap(page, outing, working);
  };
  // A layer hears the map's clicks only for as long as this panel's markers are shown.
  const taps = Object.assign(L.layerGroup(), { getEvents: () => ({ click }) });
  page.map.show({ styleOf: ({ id }) => (kerbs.has(id) ? BEAT : null), markers: [taps, ...(outing.start ? [startPin(outing.start)] : [])] });
}

function sweeperChoice(outing, working, onChange) {
  const summary = h("summary");
  const boxes = working.map(({ crew }) => h("input", { type: "checkbox", value: crew.id, checked: outing.sweepers?.includes(crew.id) ?? true }));
  const update = () => {
    const chosen = boxes.filter((box) => box.checked).map((box) => box.value);
    keep({ sweepers: chosen.length === boxes.length ? null : chosen });
    summary.textContent = t("round.sweepers", { chosen: chosen.length, all: boxes.length });
    onChange();
  };
  const setAll = (checked) => () => {
    for (const box of boxes) box.checked = checked;
    update();
  };
  update();
  return h(
    "details",
    { onchange: update },
    summary,
    h(".row", h("button", { type: "button", onclick: setAll(true) }, t("round.all")), h("button", { type: "button", onclick: setAll(false) }, t("round.none"))),
    h(".round-sweepers", working.map(({ crew }, index) => h("label.check", boxes[index], crewName(crew)))),
  );
}

/** `plan` is called once `outing` holds all that is needed. */
export function roundForm(page, outing, working, plan) {
  const { wishes } = outing;
  const draw = () => drawMap(page, outing, working);
  const choice = (name, values) => h("select", { name, value: wishes[name] }, values.map((value) => h("option", { value }, t(`round.${value}`))));
  const time = (name) => h("input", { type: "time", name, value: wishes[name] });
  const locate = action(async () => {
    const start = await phonePosition();
    if (!start) return toast(t("round.no_position"), "error");
    keep({ start, followsPhone: true });
    clearToasts();
    draw();
    page.map.focus([start]);
  });
  const onchange = ({ currentTarget }) => {
    const given = [...new FormData(currentTarget)].map(([name, value]) => [name, value || null]);
    keep({ wishes: Object.fromEntries(given) });
  };
  const onsubmit = action(async (event) => {
    onchange(event);
    if (!outing.start) return toast(t("round.no_start"), "error");
    if (outing.sweepers?.length === 0) return toast(t("round.nobody_chosen"), "error");
    await plan();
  });
  return h(
    "form.stack",
    { onsubmit, onchange },
    h("p", t("round.intro")),
    h(".row", h("button", { type: "button", onclick: locate }, t("round.use_position"))),
    h(
      ".round-fields",
      field(t("round.mode"), choice("mode", ["car", "bicycle", "foot"])),
      field(t("round.goal"), choice("goal", ["finish", "distance"])),
      field(t(page.progress.date === page.progress.today ? "round.leave_today" : "round.leave"), time("start_time")),
      field(t("round.end"), time("end_time")),
      field(t("round.visit_minutes"), h("input", { type: "number", name: "visit_minutes", min: 0, max: 120, required: true, value: wishes.visit_minutes })),
    ),
    sweeperChoice(outing, working, draw),
    h("button.primary.large", t("round.plan")),
  );
}
