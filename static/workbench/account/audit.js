import { api } from "../../shared/api.js";
import { h } from "../../shared/dom.js";
import { dateTime, hasMessage, t } from "../../shared/i18n.js";
import { heading, table } from "../widgets.js";

const PAGE_SIZE = 50;

export async function auditPage({ show, signal, query }) {
  const offset = Math.max(0, parseInt(query.get("offset"), 10) || 0);
  const { items, total } = await api.get("/audit", { limit: PAGE_SIZE, offset }, { signal });
  const deed = (action) => (hasMessage(`deed.${action}`) ? t(`deed.${action}`) : action);
  const rows = items.map((entry) => [dateTime(entry.created_at), entry.actor, deed(entry.action), entry.subject_name]);
  const link = (to, code) => h("a.button", { href: `#/audit?offset=${to}` }, t(code));
  show(h(".sheet.stack", heading(t("audit.title")), h("p.muted", t("audit.help")),
    h(".card", table(["when", "who", "what", "subject"].map((name) => t(`audit.${name}`)), rows, { numbers: false })),
    h(".row",
      offset > 0 && link(Math.max(0, offset - PAGE_SIZE), "audit.newer"),
      offset + PAGE_SIZE < total && link(offset + PAGE_SIZE, "audit.older"))));
}
