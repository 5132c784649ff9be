// The settings in which two plans differ, as rows of words.
import { number, t } from "../../shared/i18n.js";
import { choiceName, scaleOf } from "../draft/fields.js";
import { getAt, isSame, STREET_LISTS } from "../draft/paths.js";
import { SETTINGS, settingNames } from "../draft/setting-list.js";
import { PLACE_PATHS } from "../map/places.js";

const LISTS = { rules: "table.rules", roster: "table.roster", bases: "compare.bases", closures: "compare.closures", openings: "traffic.openings", banned_turns: "compare.banned_turns" };

function inWords(value, table, name) {
  const unit = SETTINGS[table][name];
  if (value === null || value === undefined || value === "") return "—";
  if (typeof value === "boolean") return t(value ? "compare.yes" : "compare.no");
  if (typeof value === "string") return ["start_time", "currency"].includes(name) ? value : choiceName(value);
  return `${number(value * scaleOf(table, name), 2)} ${unit && unit !== "money" ? t(`unit.${unit}`) : ""}`;
}

/** `requests` are the two answers of GET /plans/{id}/request. */
export function differences(requests) {
  const row = (label, read, write) => {
    const values = requests.map(read);
    return isSame(...values) ? [] : [[label, ...values.map(write)]];
  };
  const setting = (path) => ({ settings }) => getAt(settings, path);
  const zones = ["", ...new Set(requests.flatMap(({ settings }) => Object.keys(settings.zones)))];
  const perZone = zones.flatMap((zone) => {
    const start = zone ? ["zones", zone] : [], label = (...words) => [zone, ...words].filter(Boolean).join(" · ");
    return [
      ...Object.keys(SETTINGS).flatMap((table) => settingNames(table).flatMap((name) =>
        row(label(t(`table.${table}`), t(`setting.${table}.${name}`)), setting([...start, table, name]), (value) => inWords(value, table, name)))),
      ...Object.entries(PLACE_PATHS).flatMap(([kind, path]) =>
        row(label(t(`place.${kind}`)), setting([...start, ...path]), (at) => at?.map((degrees) => degrees.toFixed(4)).reverse().join(", ") ?? "—")),
    ];
  });
  return [
    ...row(t("shared.map"), ({ map_id: id }) => id, (_, index) => "AB"[index]),
    ...row(t("zones.title"), ({ zones: given }) => given, (given) => number(given?.features.length ?? 0)),
    ...row(t("effort.title"), ({ effort }) => effort, (effort) => t(`effort.${effort}`)),
    ...row(t("setting.streets.service"), setting(["streets", "service"]), (service) => t(`service.${service}`)),
    ...perZone,
    ...row(t("place.water"), setting(["machine", "water_points"]), (points) => number(points.length)),
    ...STREET_LISTS.flatMap((list) => row(t(`class_list.${list}`), setting(["streets", list]), (names) => names.map((name) => t(`class.${name}`)).join(", ") || "—")),
    ...Object.entries(LISTS).flatMap(([list, code]) => row(t(code), setting([list]), (items) => number(items.length))),
  ];
}
