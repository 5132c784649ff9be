// Where the map has no house numbers, one click on a street says which side is the odd one.
import { h } from "../../shared/dom.js";
import { t } from "../../shared/i18n.js";
import { showPoints } from "../map/fit.js";
import { countBadge, iconButton, longList, note, rowButton, section } from "../widgets.js";

const unknownStreets = (kerbs) => (kerbs.answer?.notices ?? []).filter(({ code }) => code === "calendar.no_house_numbers");

/** It stays in hand, and moves the map to the next street that needs a click. */
function oddSideTool({ workspace: { tools, map }, draft, kerbs }) {
  const shown = new Set();
  const showNext = () => {
    const next = unknownStreets(kerbs).find(({ text }) => !shown.has(text));
    if (!next) return tools.take(null);
    shown.add(next.text);
    showPoints(map, [next.location]);
    tools.say(next.text);
  };
  return {
    hint: t("odd.hint"),
    start: () => unknownStreets(kerbs).length > 0 && queueMicrotask(showNext),
    onClick: (at) => {
      const street = kerbs.at(at)?.street?.slice(0, 200);
      if (!street) return tools.say(t(kerbs.answer?.too_many ? "review.zoom_for_kerbs" : "traffic.not_a_street"));
      draft.set(["odd_sides"], [...draft.list("odd_sides").filter((other) => other.street !== street), { street, at }]);
      showNext();
    },
  };
}

export function oddSidesSection(context) {
  const { workspace: { tools, map }, draft, kerbs } = context, known = draft.list("odd_sides"), unknown = unknownStreets(kerbs).length;
  if (!known.length && !draft.list("rules").some(({ side }) => side === "odd" || side === "even")) return null;
  return section("odd.title", [
    note(t(unknown ? "odd.unknown" : "odd.all_known", { count: unknown })),
    h(".row", tools.button("odd", t("odd.set"), "plus", () => oddSideTool(context))),
    known.length > 0 && longList(known, (item) => [
      rowButton(() => showPoints(map, [item.at]), item.street),
      iconButton("trash", t("shell.remove_named", { name: item.street }), () => draft.remove("odd_sides", item)),
    ], 10),
  ], { open: true, badge: countBadge(unknown, ".warning") });
}
