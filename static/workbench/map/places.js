// The depots, tips, water points and bases that a plan's settings name.
import { pin } from "../../shared/basemap.js";
import { t } from "../../shared/i18n.js";
import { getAt } from "../draft/paths.js";

export const PLACE_PATHS = { depot: ["trucks", "depot"], tip: ["trucks", "tip"], machine_depot: ["machine", "depot"], machine_tip: ["machine", "tip"] };
export const WATER_PATH = ["machine", "water_points"];
/** A town's list of hydrants would bury the map in markers. */
const MOST_WATER_POINTS = 200;

export const placePath = (kind, zone) => (zone ? ["zones", zone, ...PLACE_PATHS[kind]] : PLACE_PATHS[kind]);

/** Each is { kind, at, label } with its `path` in the settings, or with its `index` in the list at `list`. */
export function placesIn(settings) {
  const single = ["", ...Object.keys(settings.zones ?? {})].flatMap((zone) => Object.keys(PLACE_PATHS).map((kind) => {
    const path = placePath(kind, zone);
    return { kind, path, at: getAt(settings, path), label: [t(`place.${kind}`), zone].filter(Boolean).join(" · ") };
  }));
  const bases = (settings.bases ?? []).map((base, index) => ({ kind: "base", list: ["bases"], index, ...base, label: `${t("place.base")} · ${base.name}` }));
  const water = (getAt(settings, WATER_PATH) ?? []).slice(0, MOST_WATER_POINTS)
    .map((at, index) => ({ kind: "water", list: WATER_PATH, index, at, label: `${t("place.water")} ${index + 1}` }));
  return [...single.filter(({ at }) => at), ...bases, ...water];
}

export const placePin = ({ kind, at, label }, options) =>
  pin(at, t(`place.${kind}`), { colour: { base: "#0b6b5d", water: "#004f7c" }[kind] ?? "#8a3b00", title: label, zIndexOffset: 500, ...options });
