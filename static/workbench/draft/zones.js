// Drawing, importing, proposing, renaming and removing zones.
import { api } from "../../shared/api.js";
import { h } from "../../shared/dom.js";
import { ask, toast } from "../../shared/feedback.js";
import { t } from "../../shared/i18n.js";
import { showPoints } from "../map/fit.js";
import { polygonsOf } from "../map/geometry.js";
import { polygonTool } from "../map/tools.js";
import { askName, button, countBadge, field, fileButton, iconButton, longList, note, rowButton, section } from "../widgets.js";
import { withAt } from "./paths.js";
import { reshapeTool } from "./reshape.js";
import { importZones } from "./zone-import.js";

/** A zone's own settings and its people follow it through a renaming, and go when it goes. */
function setZones(draft, features, renamed = new Map()) {
  const names = new Set(features.map(({ properties }) => properties.name));
  const nameNow = (name) => [renamed.get(name) ?? name].find((now) => names.has(now));
  const overrides = Object.entries(draft.get("zones") ?? {}).map(([name, tables]) => [nameNow(name), tables]).filter(([name]) => name);
  const roster = draft.list("roster").map((person) => (draft.zoneNames.includes(person.zone) ? { ...person, zone: nameNow(person.zone) } : person));
  const settings = withAt(withAt(draft.settings, ["zones"], Object.fromEntries(overrides)), ["roster"], roster);
  draft.change({ settings, zones: features.length ? { type: "FeatureCollection", features } : null });
}

function unusedName(draft) {
  for (let number = draft.zones.length + 1; ; number++) {
    if (!draft.zoneNames.includes(t("zones.name", { number }))) return t("zones.name", { number });
  }
}

export function zonesSection({ workspace: { tools, map }, draft, map: { id: mapId } }) {
  const showZones = (zones) => showPoints(map, zones.flatMap(({ geometry }) => polygonsOf(geometry).flat(2)));
  const adopt = ({ features, notices }) => {
    tools.take(null);
    setZones(draft, features);
    showZones(features);
    toast([t("zones.loaded", { count: features.length }), ...notices.map(({ text }) => text)].join(" "), notices.length ? "warning" : "info");
  };
  const draw = () => polygonTool(tools, t("zones.draw_hint"), async (points) => {
    // Cancelling the question should not throw the drawing away.
    const name = (await askName(t("zones.name_it"), unusedName(draft), draft.zoneNames)) ?? unusedName(draft);
    const geometry = { type: "Polygon", coordinates: [[...points, points[0]]] };
    setZones(draft, [...draft.zones, { type: "Feature", properties: { name }, geometry }]);
  });
  const propose = async () => {
    const count = field(t("zones.how_many"), h("input", { name: "count", type: "number", min: 1, max: 200, value: 3, required: true }), t("zones.propose_help"));
    const given = await ask(t("zones.propose_title"), count, t("zones.propose"));
    const { streets, rules } = draft.settings;
    if (!given) return;
    const { features, notices } = await api.post(`/maps/${mapId}/zones/propose`, { count: Number(given.count), settings: { streets, rules } });
    adopt({ features: features.map((zone, index) => ({ ...zone, properties: { name: t("zones.name", { number: index + 1 }) } })), notices });
  };

  function row(zone) {
    const { name } = zone.properties, index = draft.zones.indexOf(zone);
    const rename = async () => {
      const given = await askName(t("shell.rename_named", { name }), name, draft.zoneNames.toSpliced(index, 1));
      if (given) setZones(draft, draft.zones.with(index, { ...zone, properties: { name: given } }), new Map([[name, given]]));
    };
    const reshape = () => {
      showZones([zone]);
      tools.take(reshapeTool(map, draft, index));
    };
    const remove = () => {
      tools.take(null);
      setZones(draft, draft.zones.toSpliced(index, 1));
    };
    return [
      rowButton(() => showZones([zone]), name),
      iconButton("zone", t("zones.reshape", { name }), reshape),
      iconButton("edit", t("shell.rename_named", { name }), rename),
      iconButton("trash", t("shell.remove_named", { name }), remove),
    ];
  }

  return section("zones.title", [
    draft.zones.length ? [longList(draft.zones, row, 10), note(t("zones.outside"))] : note(t("zones.none")),
    h(".row", tools.button("zone", t("zones.draw"), "zone", draw), button(t("zones.propose"), propose),
      fileButton(t("zones.import"), (file) => importZones(file, adopt), { name: "zones" })),
  ], { open: true, badge: countBadge(draft.zones.length) });
}
