// Pieces that several panels use.
import { h } from "../shared/dom.js";
import { t } from "../shared/i18n.js";

export const crewName = ({ id, kind, name }) => (name ? `${name} (${id})` : t(`crew.${kind}`, { id }));

export const streetName = (kerb) => kerb.street ?? t("foreman.unnamed");

export const field = (label, control) => h("label.field", h("span", label), control);

export const legend = (styles) => h(".row.legend.small", styles.map(({ colour, label }) =>
  h("span", h("span.swatch", { style: { background: colour } }), t(label))));
