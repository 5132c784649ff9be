// The depots, tips and bases that a plan's settings name.
import { pin } from "../../shared/basemap.js";
import { t } from "../../shared/i18n.js";
import { getAt } from "../draft/paths.js";

export const PLACE_PATHS = { depot: ["trucks", "depot"], tip: ["trucks", "tip"], machine_depot: ["machine", "depot"] };

export const placePath = (kind, zone) => (zone ? ["zones", zone, ...PLACE_PATHS[kind]] : PLACE_PATHS[kind]);

/** Each is { kind, at, label } with its `path` in the settings, or a base's `index` and `name`. */
export function placesIn(settings) {
  const single = ["", ...Object.keys(settings.zones ?? {})].flatMap((zone) => Object.keys(PLACE_PATHS).map((kind) => {
    const path = placePath(kind, zone);
    return { kind, path, at: getAt(settings, path), label: [t(`place.${kind}`), zone].filter(Boolean).join(" · ") };
  }));
  const bases = (settings.bases ?? []).map((base, index) => ({ kind: "base", index, ...base, label: `${t("place.base")} · ${base.name}` }));
  return [...single.filter(({ at }) => at), ...bases];
}

export const placePin = ({ kind, at, label }, options) =>
  pin(at, t(`place.${kind}`), { colour: kind === "base" ? "#0b6b5d" : "#8a3b00", title: label, zIndexOffset: 500, ...options });
