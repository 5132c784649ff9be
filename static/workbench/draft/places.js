// Placing the sweepers' bases, the depots and the tip.
import { h } from "../../shared/dom.js";
import { t } from "../../shared/i18n.js";
import { showPoints } from "../map/fit.js";
import { PLACE_PATHS, placePath, placesIn } from "../map/places.js";
import { pointTool } from "../map/tools.js";
import { askName, countBadge, field, iconButton, longList, note, rowButton, section, select } from "../widgets.js";
import { withAt } from "./paths.js";

let chosenZone = "";

function remove(draft, { path, index, name }) {
  if (path) return draft.set(path, undefined);
  const roster = draft.list("roster").map((person) => (person.base === name ? { ...person, base: undefined } : person));
  draft.change({ settings: withAt(withAt(draft.settings, ["bases"], draft.list("bases").toSpliced(index, 1)), ["roster"], roster) });
}

export function placesSection({ workspace: { tools, map }, draft }) {
  if (!draft.zoneNames.includes(chosenZone)) chosenZone = "";
  const places = placesIn(draft.settings);
  const addBase = async (at) => {
    const taken = draft.list("bases").map(({ name }) => name);
    const name = await askName(t("place.name_base"), `${t("place.base")} ${taken.length + 1}`, taken);
    if (name) draft.add("bases", { name, at });
  };
  const placer = (kind, onPoint) => tools.button(kind, t(`place.${kind}`), "pin", () => pointTool(tools, t(`place.${kind}_hint`), onPoint));
  const zones = [["", t("zones.all")], ...draft.zoneNames.map((name) => [name, name])];
  return section("place.title", [
    note(t("place.help")),
    zones.length > 2 && field(t("place.for"), select(zones, { name: "place-zone", value: chosenZone, onchange: ({ target }) => (chosenZone = target.value) })),
    h(".row", placer("base", addBase), Object.keys(PLACE_PATHS).map((kind) => placer(kind, (at) => draft.set(placePath(kind, chosenZone), at)))),
    places.length > 0 && longList(places, (place) => [
      rowButton(() => showPoints(map, [place.at], 17), place.label),
      iconButton("trash", t("shell.remove_named", { name: place.label }), () => remove(draft, place)),
    ]),
  ], { badge: countBadge(places.length) });
}
