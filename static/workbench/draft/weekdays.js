// Weekdays as checkboxes, and as the settings write them: "Mo-Fr" or "Mo,We,Sa".
import { h } from "../../shared/dom.js";
import { language } from "../../shared/i18n.js";
import { check } from "../widgets.js";

const CODES = ["Mo", "Tu", "We", "Th", "Fr", "Sa", "Su"];
// The first of January 2024 was a Monday.
const nameOf = (index) => new Date(2024, 0, 1 + index).toLocaleDateString(language(), { weekday: "short" });

/** The codes that the text covers. A range may pass Sunday, as "Sa-We" does. */
export const weekdaysIn = (text) => text.split(",").flatMap((part) => {
  const [first, last = first] = part.split("-").map((code) => CODES.indexOf(code.trim()));
  return first < 0 || last < 0 ? [] : Array.from({ length: ((last - first + 7) % 7) + 1 }, (_, n) => CODES[(first + n) % 7]);
});

/** A row of checkboxes for [value, label] pairs. `onChoose` gets the values that are ticked. */
export function checkRow(legend, options, chosen, onChoose) {
  const boxes = options.map(([value, label]) => check(label, { value, checked: chosen.includes(value), "data-key": `${legend} ${value}` }));
  const onchange = () => onChoose(boxes.map(({ firstChild }) => firstChild).filter(({ checked }) => checked).map(({ value }) => value));
  return h("fieldset", { onchange }, h("legend", legend), h(".row", boxes));
}

export const weekdayRow = (legend, chosen, onChoose) => checkRow(legend, CODES.map((code, index) => [code, nameOf(index)]), chosen, onChoose);
