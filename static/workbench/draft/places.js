// Placing the sweepers' bases, the depots, the tips and the water points.
import { h } from "../../shared/dom.js";
import { t } from "../../shared/i18n.js";
import { showPoints } from "../map/fit.js";
import { placePath, placesIn, WATER_PATH } from "../map/places.js";
import { pointTool } from "../map/tools.js";
import { askName, countBadge, field, iconButton, longList, note, rowButton, section, select } from "../widgets.js";
import { crewsOf } from "./method.js";
import { withAt } from "./paths.js";

let chosenZone = "";

function remove(draft, { kind, path, list, index, name }) {
  if (path) return draft.set(path, undefined);
  if (kind === "water") return draft.set(list, draft.get(...list).toSpliced(index, 1));
  const roster = draft.list("roster").map((person) => (person.base === name ? { ...person, base: undefined } : person));
  draft.change({ settings: withAt(withAt(draft.settings, ["bases"], draft.list("bases").toSpliced(index, 1)), ["roster"], roster) });
}

const HAND_KINDS = ["base", "depot", "tip"];
const MACHINE_KINDS = ["machine_depot", "machine_tip", "water"];

function placeButtons({ workspace: { tools }, draft }, kinds, zone) {
  const addBase = async (at) => {
    const taken = draft.list("bases").map(({ name }) => name);
    const name = await askName(t("place.name_base"), `${t("place.base")} ${taken.length + 1}`, taken);
    if (name) draft.add("bases", { name, at });
  };
  const toolFor = (kind) => {
    const hint = t(`place.${kind}_hint`);
    // There are often several water points, so their tool stays in hand.
    if (kind === "water") return { hint, onClick: (at) => draft.set(WATER_PATH, [...(draft.get(...WATER_PATH) ?? []), at]) };
    return pointTool(tools, hint, kind === "base" ? addBase : (at) => draft.set(placePath(kind, zone), at));
  };
  return h(".row", kinds.map((kind) => tools.button(kind, t(`place.${kind}`), "pin", () => toolFor(kind))));
}

const placeList = ({ workspace: { map }, draft }, places) => places.length > 0 && longList(places, (place) => [
  rowButton(() => showPoints(map, [place.at], 17), place.label),
  iconButton("trash", t("shell.remove_named", { name: place.label }), () => remove(draft, place)),
], 10);

/** A tip or a water point does nothing for a machine that never fills or runs dry. */
function idlePlaces({ draft }) {
  const has = (name) => draft.get("machine", name) !== undefined;
  return [
    has("tip") && !has("hopper_m3") && !has("hopper_tonnes") && "place.needs_hopper", has("water_points") && !has("water_litres") && "place.needs_tank",
  ].map((code) => code && h("p.notice.warning.small", t(code)));
}

/** For the machines' part of the settings form. */
export const machinePlaces = (context) => [
  placeButtons(context, MACHINE_KINDS, ""), note(t("place.machine_help")),
  placeList(context, placesIn(context.draft.settings).filter(({ kind }) => MACHINE_KINDS.includes(kind))), idlePlaces(context),
];

export function placesSection(context) {
  const { draft } = context, { hand, machine } = crewsOf(context), places = placesIn(draft.settings);
  if (!draft.zoneNames.includes(chosenZone)) chosenZone = "";
  const zones = [["", t("zones.all")], ...draft.zoneNames.map((name) => [name, name])];
  const onchange = ({ target }) => {
    chosenZone = target.value;
    context.workspace.tools.take(null);
  };
  return section(hand ? "place.title" : "place.machine_title", [
    note(t("place.help")),
    zones.length > 2 && field(t("place.for"), select(zones, { name: "place-zone", value: chosenZone, onchange })),
    placeButtons(context, [...(hand ? HAND_KINDS : []), ...(machine ? MACHINE_KINDS : [])], chosenZone), placeList(context, places), idlePlaces(context),
  ], { badge: countBadge(places.length) });
}
