// What a version changed, in words and on the map.
import { api } from "../../shared/api.js";
import { fill, h } from "../../shared/dom.js";
import { showError } from "../../shared/feedback.js";
import { t } from "../../shared/i18n.js";
import { check, loading } from "../widgets.js";

const MOST_NAMED = 12;

export const changeList = (changes) => h("ul.plain", ["kept", "changed", "added", "removed"].map((name) => {
  const ids = changes[name], named = name !== "kept" && ids.length <= MOST_NAMED;
  return (ids.length > 0 || name === "kept") && h("li", t(`changes.${name}`, { count: ids.length }), named && `: ${ids.join(", ")}`);
}));

/** Null for a first version, or where the one before has been deleted. */
export function changesCard({ plan, versions, model, layers, signal }) {
  const parent = versions.find(({ id }) => id === plan.parent_id);
  if (!parent || plan.origin === "restore") return null;
  const title = h("h2", t("changes.title", parent)), card = h(".notice.stack.tight", title, loading());
  api.get(`/plans/${plan.id}/changes`, {}, { signal }).then((changes) => {
    const differs = changes.changed.length + changes.added.length > 0 && changes.kept.length > 0;
    const isOn = differs && plan.origin === "replan";
    fill(card, title, model.beats.length > 0 && changeList(changes),
      differs && check(t("changes.highlight"), { name: "changes", checked: isOn, onchange: ({ target }) => layers.show("changes", target.checked) }),
      h("a", { href: `#/compare/${parent.id}/${plan.id}` }, t("compare.open")));
    model.changes = changes;
    layers.show("changes", isOn);
  }).catch((error) => {
    card.hidden = true;
    showError(error);
  });
  return card;
}
