// Which classes of street are swept, as one choice for each class.
import { h } from "../../shared/dom.js";
import { t } from "../../shared/i18n.js";
import { select } from "../widgets.js";
import { STREET_LISTS, withAt } from "./paths.js";

const CLASSES = [
  "residential", "living_street", "pedestrian", "unclassified", "road", "service", "tertiary", "tertiary_link",
  "secondary", "secondary_link", "primary", "primary_link", "trunk", "trunk_link",
];

export const classOptions = () => CLASSES.map((name) => [name, t(`class.${name}`)]);

/** Where machines sweep the town, no class is swept on foot unless the planner says so. */
const usualClasses = (settings, defaults, list) => (list === "on_foot" && settings.streets?.service === "machine" ? [] : defaults.streets[list]);

export const classesIn = (settings, defaults, list) => settings.streets?.[list] ?? usualClasses(settings, defaults, list);

/** The settings with one class in the list `chosen`, and in no other. */
export const withClasses = (given, defaults, name, chosen) => STREET_LISTS.reduce((settings, list) => {
  const classes = CLASSES.filter((each) => (each === name ? list === chosen : classesIn(given, defaults, list).includes(each)));
  const isUsual = String(classes.toSorted()) === String(usualClasses(given, defaults, list).toSorted());
  return withAt(settings, ["streets", list], isUsual ? undefined : classes);
}, given);

export function streetClassEditor({ draft, defaults }) {
  const options = [...STREET_LISTS, "never"].map((list) => [list, t(`class_list.${list}`)]);
  return classOptions().map(([name, label]) => h("label.class-choice", h("span", label), select(options, {
    name, value: STREET_LISTS.find((list) => classesIn(draft.settings, defaults, list).includes(name)) ?? "never",
    onchange: ({ target }) => draft.change({ settings: withClasses(draft.settings, defaults, name, target.value) }),
  })));
}
