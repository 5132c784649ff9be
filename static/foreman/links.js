// Each crew's link: its QR code, and the buttons that replace or revoke it.
import { api, url } from "../shared/api.js";
import { h } from "../shared/dom.js";
import { action, ask } from "../shared/feedback.js";
import { language, t } from "../shared/i18n.js";
import { crewName, field } from "./parts.js";

function linkItem(page, link) {
  const name = crewName({ ...link, id: link.crew });
  const path = `${page.path}/links/${encodeURIComponent(link.crew)}`;
  const change = (method, question) => action(async () => {
    if (link.url && !(await ask(name, h("p", t(`${question}_help`)), t(question)))) return;
    await api[method](path);
    await page.reload();
  });
  const show = () => {
    // The link's end is in the address, so that a browser never shows a replaced code from its memory.
    const code = h("img.qr", { src: url(`${path}/qr.svg`, { v: link.url.slice(-4) }), alt: t("foreman.qr") });
    const address = h("input", { value: link.url, readonly: true, onfocus: ({ target }) => target.select() });
    const open = h("a", { href: link.url, target: "_blank", rel: "noopener" }, t("foreman.open_link"));
    const dialog = h("dialog", { "aria-label": name, onclose: () => dialog.remove() },
      h("form.stack", { method: "dialog" }, h("h2", name), code, field(t("foreman.link"), address), h(".row.spread", open, h("button", t("shared.close")))));
    document.body.appendChild(dialog).showModal();
  };
  return h("li", h("span.grow", name),
    link.url ? h("button", { onclick: show }, t("foreman.qr")) : h("span.badge.error", t("foreman.revoked")),
    h("button.quiet", { onclick: change("post", "foreman.replace") }, t("foreman.replace")),
    link.url && h("button.quiet.danger", { onclick: change("delete", "foreman.revoke") }, t("foreman.revoke")));
}

export async function linksPanel(page) {
  const { items } = await api.get(`${page.path}/links`);
  const address = items.map((link) => link.url && new URL(link.url)).find(Boolean);
  const isLocal = address && /^(localhost|127\.|\[::1\])/.test(address.hostname);
  const revokeAll = action(async () => {
    if (!(await ask(t("foreman.revoke_all"), h("p", t("foreman.revoke_all_help")), t("foreman.revoke_all")))) return;
    await api.delete(`${page.path}/links`);
    await page.reload();
  });
  const book = url(`/plans/${page.progress.plan_id}/export/pdf`, { language: language() });
  return [
    h("p", t("foreman.links_help")),
    isLocal ? h("p.notice.warning", t("foreman.local_links")) : address?.protocol === "http:" && h("p.notice.warning", t("foreman.plain_links")),
    h(".row", h("a.button.primary", { href: book, download: "" }, t("foreman.book")), h("button.danger", { onclick: revokeAll }, t("foreman.revoke_all"))),
    h("ul.list.links", items.map((link) => linkItem(page, link))),
  ];
}
