// The bar at the top: the way home, the six steps, the language and the account.
import { api } from "../shared/api.js";
import { fill, h } from "../shared/dom.js";
import { languagePicker } from "../shared/feedback.js";
import { t } from "../shared/i18n.js";
import { icon } from "./icons.js";
import { go } from "./router.js";
import { isAdmin, refreshSession, session } from "./session.js";
import { button, dropdown } from "./widgets.js";

const STEPS = ["upload", "review", "settings", "plan", "adjust", "publish"];

/** `base` is the address that the steps in `reachable` hang from. */
export function drawHeader({ title, step, base, reachable = STEPS }) {
  document.title = [step && t(`step.${step}`), title, "Sweepplan"].filter(Boolean).join(" · ");
  fill(document.getElementById("top"),
    h("a.brand", { href: "#/" }, h("img", { src: "/static/shared/icon.svg", alt: "" }), "Sweepplan"),
    h("span.title", { title }, title),
    step && stepper(step, base, reachable),
    h(".row.tools", languagePicker(), session.user && accountMenu()));
  document.querySelector(".steps [aria-current]")?.scrollIntoView({ inline: "center", block: "nearest" });
}

function stepper(current, base, reachable) {
  return h("nav.steps", { "aria-label": t("step.all") }, h("ol", STEPS.map((step, index) => {
    const href = step === "upload" ? "#/" : base && reachable.includes(step) ? `#${base}/${step}` : null;
    const attributes = { href, "aria-current": step === current ? "step" : null };
    return h("li", h("a", attributes, h("span.ordinal", { "aria-hidden": true }, String(index + 1)), h("span", t(`step.${step}`))));
  })));
}

function accountMenu() {
  const link = (href, code) => h("a.button.quiet", { href }, t(code));
  const signOut = async () => {
    await api.delete("/session");
    await refreshSession();
    go("/sign-in");
  };
  return dropdown(icon("user"), [
    h("p", h("strong", session.user.name), " ", h("span.badge", t(`role.${session.user.role}`))),
    link("#/account", "account.title"),
    isAdmin() && [link("#/users", "users.title"), link("#/audit", "audit.title")],
    link("/docs", "shell.api_docs"),
    button(t("account.sign_out"), signOut, { look: ".quiet" }),
  ], { "aria-label": t("account.menu") });
}
