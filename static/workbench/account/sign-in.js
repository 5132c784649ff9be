import { api } from "../../shared/api.js";
import { h } from "../../shared/dom.js";
import { action } from "../../shared/feedback.js";
import { t } from "../../shared/i18n.js";
import { go } from "../router.js";
import { adoptSession, session } from "../session.js";
import { field, heading } from "../widgets.js";

export const nameField = (attributes) =>
  field(t("account.name"), h("input", { name: "name", required: true, autocomplete: "username", autocapitalize: "none", ...attributes }));

export const newPasswordField = (name = "password", label = t("account.password")) =>
  field(label, h("input", { name, type: "password", required: true, minlength: 10, maxlength: 200, autocomplete: "new-password" }), t("account.password_help"));

export const passwordField = (name = "password", label = t("account.password")) =>
  field(label, h("input", { name, type: "password", required: true, autocomplete: "current-password" }));

/** A form that shows a refusal beside its button and keeps what was typed. */
export function form(fields, submitLabel, submit) {
  const refusal = h("p.notice.error", { role: "alert", hidden: true });
  const onsubmit = action(async ({ target }) => {
    refusal.hidden = true;
    try {
      await submit(Object.fromEntries(new FormData(target)));
      target.reset();
    } catch (error) {
      if (error.status === undefined) throw error;
      Object.assign(refusal, { hidden: false, textContent: error.message });
    }
  });
  return h("form.stack", { onsubmit }, fields, refusal, h(".row", h("button.primary", submitLabel)));
}

const card = (title, ...content) => h(".centred", h(".card.stack.narrow", heading(title), content));

/** Goes on to the page that was asked for, if it is one of this site's. */
function enter(query) {
  const next = query.get("next") ?? "/", target = URL.canParse(next, location.origin) ? new URL(next, location.origin) : null;
  if (target?.origin !== location.origin) go("/", { replace: true });
  else if (target.pathname === "/") go(target.hash.slice(1) || "/", { replace: true });
  else location.replace(target);
}

export function signInPage({ show, query }) {
  if (session.user) return enter(query);
  if (session.needs_setup) return show(card(t("account.welcome"), h("p", t("account.needs_setup"))));
  show(card(t("account.sign_in"),
    form([nameField({ autofocus: true }), passwordField()], t("account.sign_in"), async (given) => {
      adoptSession(await api.post("/session", given));
      enter(query);
    }),
    h("p.muted.small", t("account.forgotten"))));
}

export function setupPage({ show, query }) {
  if (!session.needs_setup) return go("/", { replace: true });
  show(card(t("account.welcome"), h("p", t("account.setup_help")),
    form([nameField({ autofocus: true }), newPasswordField()], t("account.create"), async (given) => {
      adoptSession(await api.post("/setup", { ...given, token: query.get("token") ?? "" }));
      go("/", { replace: true });
    })));
}
