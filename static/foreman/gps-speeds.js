// The machines' measured speeds, and a new version of the plan that uses them.
import { api } from "../shared/api.js";
import { fill, h } from "../shared/dom.js";
import { action, ask } from "../shared/feedback.js";
import { number, t } from "../shared/i18n.js";
import { addDays } from "../crew/dates.js";
import { amountIn } from "./gps-results.js";

function speedTable(setting, speeds) {
  const row = (speed) => h("tr", h("td", speed.zone ?? speed.highway?.replaceAll("_", " ") ?? t("speeds.town")),
    [amountIn(speed.planned_kmh, "kmh"), amountIn(speed.kmh, "kmh"), number(speed.passes)].map((cell) => h("td.number", cell)));
  const headings = h("tr", h("th", t(`speeds.${setting}`)), ["planned", "measured", "passes"].map((name) => h("th.number", t(`speeds.${name}`))));
  return speeds.length > 0 && h("table", h("thead", headings), h("tbody", speeds.map(row)));
}

export function speedsSection({ path, progress, mayChange }) {
  async function measure() {
    const { items, settings } = await api.get(`${path}/coverage/speeds`, { from: addDays(progress.date, -365), to: progress.date });
    const apply = action(async () => {
      if (!(await ask(t("speeds.apply"), h("p", t("speeds.apply_help")), t("speeds.apply")))) return;
      const { id } = await api.post(`/plans/${progress.plan_id}/replan`, { settings });
      location.assign(`/#/plans/${id}`);
    });
    fill(found, items.length === 0 && h("p", t("speeds.few")),
      ["sweeping_kmh", "driving_kmh"].map((setting) => speedTable(setting, items.filter((speed) => speed.setting === setting))),
      mayChange && items.length > 0 && h(".row", h("button", { onclick: apply }, t("speeds.apply"))));
  }

  const found = h(".stack", h(".row", h("button", { onclick: action(measure) }, t("speeds.measure"))));
  return h(".stack.tight", h("h2", t("speeds.title")), h("p.muted", t("speeds.help")), found);
}
