import { api } from "../../shared/api.js";
import { h } from "../../shared/dom.js";
import { action, ask, toast } from "../../shared/feedback.js";
import { t } from "../../shared/i18n.js";
import { go } from "../router.js";
import { refreshSession, session } from "../session.js";
import { listAll } from "../waiting.js";
import { button, confirmDelete, field, heading, iconButton, note, refill, select } from "../widgets.js";
import { roleOptions } from "./account.js";
import { form, nameField, newPasswordField } from "./sign-in.js";

export async function usersPage({ show, signal }) {
  const list = h("ul.list.wrapping");
  const listUsers = async () => refill(list, (await listAll("/users", {}, { signal })).map(userRow));

  async function afterChanging(id) {
    if (id !== session.user.id) return listUsers();
    await refreshSession();
    go("/");
  }

  function userRow({ id, name, role }) {
    const changeRole = action(async ({ target }) => {
      try {
        await api.patch(`/users/${id}`, { role: target.value });
      } catch (error) {
        target.value = role;
        throw error;
      }
      toast(t("users.saved", { name }));
      await afterChanging(id);
    });
    const resetPassword = async () => {
      const given = await ask(t("users.reset_named", { name }), newPasswordField(), t("shell.save"));
      if (!given) return;
      await api.patch(`/users/${id}`, given);
      toast(t("users.saved", { name }));
      await afterChanging(id);
    };
    const remove = async () => {
      if (!(await confirmDelete(name, t("users.delete_help")))) return;
      await api.delete(`/users/${id}`);
      await afterChanging(id);
    };
    return h("li", h("strong.grow", name),
      select(roleOptions(), { value: role, onchange: changeRole, "aria-label": t("users.role_of", { name }) }),
      button(t("users.reset"), resetPassword, { "aria-label": t("users.reset_named", { name }) }),
      iconButton("trash", t("shell.delete_named", { name }), remove));
  }

  async function addUser(given) {
    await api.post("/users", given);
    await listUsers();
  }

  const roles = select(roleOptions(), { name: "role" });
  roles.querySelector("[value=planner]").defaultSelected = true;
  await listUsers();
  show(h(".sheet.stack", heading(t("users.title")),
    h("section.card.stack", list, note(t("users.roles_help"))),
    h("section.card.stack", h("h2", t("users.add")),
      form(h(".columns", nameField({ autocomplete: "off" }), newPasswordField(), field(t("users.role"), roles)), t("users.add"), addUser))));
}
