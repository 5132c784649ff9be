// Answers whether an address was swept on the page's date.
import { api } from "../shared/api.js";
import { fill, h } from "../shared/dom.js";
import { action } from "../shared/feedback.js";
import { t } from "../shared/i18n.js";
import { shortDate } from "../crew/dates.js";
import { resultWords, traceButton } from "./gps-results.js";

/** It outlasts a change of date, so that one complaint can be followed from day to day. */
let asked = "";

export function addressForm(page) {
  const title = t("address.title", { date: shortDate(page.progress.date) });
  const input = h("input.grow", { type: "search", required: true, maxlength: 200, value: asked, placeholder: t("address.example"), "aria-label": title });
  const answer = h(".stack.tight", { "aria-live": "polite" });

  function kerbItem(street, { line, side, between, result }) {
    const [from, to] = between.map((name) => name ?? t("address.end"));
    const where = [street, t("address.between", { from, to }), t(`address.${side}`)].join(", ");
    return h("li", h(".grow", h("button.quiet.place", { onclick: () => page.map.focus(line) }, where), h("p", resultWords(page, result))), traceButton(page, result));
  }

  async function lookUp() {
    asked = input.value.trim();
    fill(answer);
    const { street, placed, kerbs } = await api.get(`${page.path}/coverage/address`, { q: asked, date: page.progress.date });
    fill(answer, !placed && /\d/.test(asked.replace(street, "")) && h("p.muted", t("address.whole", { street })),
      h("ul.list.answers", kerbs.map((kerb) => kerbItem(street, kerb))));
    page.map.focus(kerbs.flatMap(({ line }) => line));
  }

  return h(".stack.tight", h("h2", title), h("form.row", { onsubmit: action(lookUp) }, input, h("button", t("address.ask"))), answer);
}
