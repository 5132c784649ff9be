// One's own password and API tokens.
import { api } from "../../shared/api.js";
import { fill, h } from "../../shared/dom.js";
import { ask, toast } from "../../shared/feedback.js";
import { dateTime, t } from "../../shared/i18n.js";
import { adoptSession, session } from "../session.js";
import { listAll } from "../waiting.js";
import { button, copyable, field, heading, note, refill, select } from "../widgets.js";
import { form, newPasswordField, passwordField } from "./sign-in.js";

const ROLES = ["viewer", "planner", "admin"];

export const roleOptions = (highest = "admin") => ROLES.slice(0, ROLES.indexOf(highest) + 1).map((role) => [role, t(`role.${role}`)]);

export async function accountPage({ show, signal }) {
  const list = h("div"), fresh = h(".stack", { role: "status" });

  async function listTokens() {
    const tokens = await listAll("/tokens", {}, { signal });
    refill(list, tokens.length ? h("ul.list", tokens.map(tokenRow)) : note(t("tokens.none")));
  }

  function tokenRow({ id, name, role, owner, expires_at: expiry }) {
    const revoke = async () => {
      if (!(await ask(t("tokens.revoke_named", { name }), h("p", t("tokens.revoke_help")), t("tokens.revoke")))) return;
      await api.delete(`/tokens/${id}`);
      fill(fresh);
      await listTokens();
    };
    const expires = expiry ? t("tokens.expires", { date: dateTime(expiry) }) : t("tokens.never");
    return h("li",
      h(".grow", h("strong", name), note([t(`role.${role}`), owner ?? t("tokens.operator"), expires].join(" · "))),
      button(t("tokens.revoke"), revoke, { look: ".danger", "aria-label": t("tokens.revoke_named", { name }) }));
  }

  async function createToken({ name, role, days }) {
    const { token } = await api.post("/tokens", { name, role, days: Number(days) || null });
    fill(fresh, h(".notice.stack.tight", h("p", t("tokens.shown_once")), copyable(t("tokens.new"), token)));
    await listTokens();
  }

  async function changePassword(given) {
    adoptSession(await api.put("/session/password", given));
    toast(t("account.password_changed"));
  }

  const lifetimes = [30, 90, 365].map((count) => [count, t("tokens.days", { count })]);
  await listTokens();
  show(h(".sheet.stack", heading(t("account.title")),
    h("section.card.stack", h("h2", t("account.change_password")),
      form([
        h("input", { hidden: true, autocomplete: "username", value: session.user.name }),
        h(".columns", passwordField("current_password", t("account.current_password")), newPasswordField("new_password", t("account.new_password"))),
      ], t("account.change_password"), changePassword)),
    h("section.card.stack", h("h2", t("tokens.title")), h("p.muted", t("tokens.help")), list,
      form(h(".columns",
        field(t("tokens.name"), h("input", { name: "name", required: true, maxlength: 200 })),
        field(t("users.role"), select(roleOptions(session.user.role), { name: "role" })),
        field(t("tokens.lifetime"), select([...lifetimes, ["", t("tokens.never")]], { name: "days" }))),
      t("tokens.create"), createToken),
      fresh)));
}
