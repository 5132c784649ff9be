// Marking who and what is missing.
import { api } from "../shared/api.js";
import { h } from "../shared/dom.js";
import { action, toast } from "../shared/feedback.js";
import { t } from "../shared/i18n.js";

const MOST_WITHOUT_SEARCH = 48;

export const sweeperName = ({ id, name }) => (name ? `${name} (${id})` : id);

const folded = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();

function tickBox(name, value, label, checked) {
  return h("label.check", h("input", { type: "checkbox", name, value, checked }), label);
}

function sweeperBoxes({ sweepers }) {
  const zones = [...new Set(sweepers.map(({ zone }) => zone))];
  const roomy = sweepers.some((sweeper) => sweeperName(sweeper).length > 4);
  const boxes = h(roomy ? ".crews.named" : ".crews", zones.map((zone) => [
    zones.length > 1 && h("h3", zone),
    sweepers.filter((each) => each.zone === zone).map((each) => tickBox("absent", each.id, sweeperName(each), each.absent)),
  ]));
  const oninput = ({ target }) => {
    for (const box of boxes.querySelectorAll("label")) box.hidden = !folded(box.textContent).includes(folded(target.value));
  };
  const label = t("today.find_sweeper");
  return [sweepers.length > MOST_WITHOUT_SEARCH && h("input", { type: "search", placeholder: label, "aria-label": label, oninput }), boxes];
}

export function staffCard(page) {
  const { day } = page;
  const heading = h("h2", t("today.staff"));
  if (!day.day) return h(".stack", heading, h("p.muted", t("today.nobody_works")));
  const send = async (staff) => {
    await page.show(await api.put(`${page.path}/staff`, staff), { afresh: true });
    toast(t("today.replanned"));
  };
  const onsubmit = action(({ target }) => {
    const given = new FormData(target);
    return send({ absent: given.getAll("absent"), trucks_out: given.getAll("truck"), overtime_minutes: Number(given.get("overtime")) });
  });
  const machines = page.fleet.machines.map(({ id }) => id);
  const vehicles = (code, ids) => ids.length > 0 && h("fieldset", h("legend", t(code)),
    h(".row.crews.trucks", ids.map((id) => tickBox("truck", id, id, day.staff.trucks_out.includes(id)))));
  const unsent = h("p.notice.warning", { hidden: true }, t("today.unsent"));
  const onchange = ({ target }) => target.name && (unsent.hidden = false);
  return h("form", { onsubmit, onchange }, h("fieldset.stack", { disabled: !page.isOpen },
    heading,
    !page.isOpen && h("p.notice", t(page.mayPlan ? "today.past" : "today.read_only")),
    day.stale && h("p.notice.warning", { role: "alert" }, t("today.stale")),
    day.sweepers.length > 0 && h("fieldset.stack.tight", h("legend", t("today.absent")), sweeperBoxes(day)),
    vehicles("today.trucks_out", day.trucks.filter((id) => !machines.includes(id))),
    vehicles("today.machines_out", machines),
    h("label.row", t(day.sweepers.length ? "today.overtime" : "today.machine_overtime"),
      h("input.short", { type: "number", name: "overtime", min: 0, max: 240, value: day.staff.overtime_minutes })),
    page.isOpen && h(".row",
      h("button.primary", t("today.replan")),
      (day.priority || day.stale || day.staff.trucks_out.length > 0) && h("button", { type: "button", onclick: action(() => send({})) }, t("today.restore"))),
    unsent));
}
