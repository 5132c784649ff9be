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

export function streetClassEditor({ draft, defaults }) {
  const members = (list) => draft.get("streets", list) ?? defaults.streets[list];
  const choose = (name, chosen) => draft.change({
    settings: STREET_LISTS.reduce((settings, list) => {
      const classes = CLASSES.filter((each) => (each === name ? list === chosen : members(list).includes(each)));
      const isDefault = String(classes.toSorted()) === String(defaults.streets[list].toSorted());
      return withAt(settings, ["streets", list], isDefault ? undefined : classes);
    }, draft.settings),
  });
  const options = [...STREET_LISTS, "never"].map((list) => [list, t(`class_list.${list}`)]);
  return classOptions().map(([name, label]) => h("label.class-choice", h("span", label), select(options, {
    name, value: STREET_LISTS.find((list) => members(list).includes(name)) ?? "never", onchange: ({ target }) => choose(name, target.value),
  })));
}
