// How long each kerb has waited, and the record of work as a file.
import { h } from "../shared/dom.js";
import { t } from "../shared/i18n.js";
import { shortDate } from "../crew/dates.js";
import { legend, periodForm, streetName } from "./parts.js";

const LISTED = 15;
const NEVER = { colour: "#8d999d", width: 2, label: "foreman.never" };
const WAITS = [
  { upTo: 1, colour: "#0072b2", width: 2.5, label: "foreman.wait_short" },
  { upTo: 3, colour: "#56b4e9", width: 3, label: "foreman.wait_medium" },
  { upTo: 5, colour: "#e69f00", width: 4, label: "foreman.wait_long" },
  { upTo: Infinity, colour: "#b3261e", width: 5, label: "foreman.wait_longest" },
];

const styleOf = (kerb) => (kerb.last_swept ? WAITS.find(({ upTo }) => kerb.days_since <= upTo) : NEVER);
const lastSwept = (kerb) => (kerb.last_swept ? shortDate(kerb.last_swept) : t("foreman.never"));

export function recordPanel(page) {
  const describe = (kerb) => [
    h("strong", streetName(kerb)),
    h("div", `${t("foreman.last_swept")}: ${lastSwept(kerb)}`),
    h("div", `${t("foreman.days")}: ${kerb.days_since}`),
  ];
  page.map.show({ styleOf, describe });
  const longest = new Map();
  for (const kerb of page.kerbs.filter(({ days_since }) => days_since > 1).sort((a, b) => b.days_since - a.days_since)) {
    if (longest.size < LISTED && !longest.has(kerb.street)) longest.set(kerb.street, kerb);
  }
  const row = (kerb) => h("tr",
    h("td", h("button.quiet", { onclick: () => page.map.focus(kerb.line) }, streetName(kerb))),
    h("td", lastSwept(kerb)), h("td.number", kerb.days_since));
  const headings = h("tr", h("th", t("foreman.street")), h("th", t("foreman.last_swept")), h("th.number", t("foreman.days")));
  return [
    periodForm(page, "foreman.proof", "foreman.proof_help", "record", { xlsx: "foreman.get_xlsx", csv: "foreman.get_csv" }),
    h("h2", t("foreman.waits", { date: shortDate(page.progress.date) })),
    legend([...WAITS, NEVER]),
    longest.size ? h("table", h("thead", headings), h("tbody", [...longest.values()].map(row))) : h("p.muted", t("foreman.no_waits")),
  ];
}
