// Choosing kerbs by click or lasso, and changing who sweeps them, how often and how hard it is.
import { h } from "../../shared/dom.js";
import { distance, hasMessage, number, t } from "../../shared/i18n.js";
import { lassoTool } from "../map/tools.js";
import { mayPlan } from "../session.js";
import { button, countBadge, field, note, section, select } from "../widgets.js";
import { dutyName } from "./kerb-layer.js";
import { isSame } from "./paths.js";
import { CHOICES, ruleList } from "./rules.js";

export const reasonName = (reason) => (hasMessage(`reason.${reason}`) ? t(`reason.${reason}`) : reason);

export function selectOnClick({ workspace, kerbs }) {
  workspace.tools.onClick = (point) => {
    const kerb = kerbs.at(point), others = [...kerbs.selected.values()].filter(({ id }) => id !== kerb?.id);
    if (kerb) kerbs.select(kerbs.selected.has(kerb.id) ? others : [...others, kerb]);
  };
}

/** Several changes to one selection make one rule. */
function change(draft, ids, effect) {
  const rules = draft.list("rules"), last = rules.at(-1);
  if (isSame(last?.kerbs, ids)) draft.replace("rules", rules.length - 1, { ...last, ...effect });
  else draft.add("rules", { kerbs: ids, ...effect });
}

export function selectionCard({ kerbs, draft }) {
  const chosen = [...kerbs.selected.values()];
  if (!chosen.length) return null;
  const shared = (name) => {
    // A kerb that is not swept has no frequency to disagree with.
    const values = new Set(chosen.map((kerb) => kerb[name]).filter((value) => value !== null || name !== "frequency"));
    return values.size === 1 ? [...values][0] : null;
  };
  const chooser = (name) => {
    const value = shared(name), options = CHOICES[name]();
    if (!options.some(([known]) => known === value)) options.unshift([value ?? "", value ? `× ${number(value, 2)}` : "—"]);
    const onchange = ({ target }) => target.value && change(draft, [...kerbs.selected.keys()], { [name]: name === "effort" ? Number(target.value) : target.value });
    return field(t(`rule.${name}`), select(options, { name, value: value ?? "", onchange }));
  };
  const metres = chosen.reduce((sum, kerb) => sum + kerb.metres, 0);
  const duty = shared("service") && dutyName({ service: shared("service"), frequency: shared("frequency") });
  return h(".card.chosen.stack", { role: "group", "aria-label": t("kerbs.selection") },
    h(".row", h("h2.grow", t("kerbs.selected", { count: chosen.length })), button(t("kerbs.done"), () => kerbs.select([]))),
    note([shared("street"), distance(metres), duty, shared("reason") && reasonName(shared("reason"))].filter(Boolean).join(" · ")),
    mayPlan() && h(".columns.small-columns", Object.keys(CHOICES).map(chooser)));
}

export function kerbSection({ workspace: { tools }, kerbs, draft }) {
  const lasso = () => lassoTool(tools, t("kerbs.lasso_hint"), (loop) => {
    if (kerbs.answer?.too_many) return tools.say(t("review.zoom_for_kerbs"));
    tools.take(null);
    kerbs.select([...kerbs.selected.values(), ...kerbs.within(loop)]);
  });
  return section("kerbs.title", [note(t("kerbs.help")), h(".row", tools.button("lasso", t("kerbs.lasso"), "lasso", lasso)), ruleList(draft)],
    { open: true, badge: countBadge(draft.list("rules").length) });
}
