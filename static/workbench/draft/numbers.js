// Numbers as people type them: with a decimal comma or point, and perhaps thousands marks.
import { number, t } from "../../shared/i18n.js";

const marks = () => {
  const [group, decimal] = number(12345.6, 1).match(/\D/g);
  return { group, decimal };
};

/** The number, or NaN. 25.000 is twenty-five thousand only where the point marks thousands. */
export function parseNumber(text) {
  let plain = text.replace(/\s/g, "");
  const { group, decimal } = marks();
  if (new RegExp(`^[1-9]\\d{0,2}([${group}]\\d{3})+([${decimal}]\\d*)?$`).test(plain)) plain = plain.replaceAll(group, "");
  return /^-?(\d+[.,]?\d*|[.,]\d+)$/.test(plain) ? Number(plain.replace(",", ".")) : NaN;
}

export const typedForm = (value) => String(Number(value.toPrecision(12))).replace(".", marks().decimal);

/** What a JSON Schema allows, in words. `scale` is 100 for a share that is shown as a percentage. */
export function rangeInWords({ type, minimum, exclusiveMinimum, maximum }, scale = 1) {
  const code = type === "integer" ? "whole" : minimum === undefined ? "above" : "between";
  return t(`settings.${code}`, { least: (minimum ?? exclusiveMinimum) * scale, most: maximum * scale });
}
