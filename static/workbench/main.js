// Shows the page that the address names, and takes it down when the address changes.
import { fill, h } from "../shared/dom.js";
import { t } from "../shared/i18n.js";
import { accountPage } from "./account/account.js";
import { auditPage } from "./account/audit.js";
import { setupPage, signInPage } from "./account/sign-in.js";
import { usersPage } from "./account/users.js";
import { comparePage } from "./compare/page.js";
import { draftPage, replanPage } from "./draft/page.js";
import { drawHeader } from "./header.js";
import { homePage } from "./home/page.js";
import "./messages/index.js";
import { planPage } from "./plan/page.js";
import { currentRoute, go } from "./router.js";
import { refreshSession, session } from "./session.js";
import { loading } from "./widgets.js";

const OPEN_PAGES = [
  [/^\/sign-in$/, signInPage],
  [/^\/setup$/, setupPage],
];
const PAGES = [
  [/^\/$/, homePage],
  [/^\/account$/, accountPage],
  [/^\/users$/, usersPage],
  [/^\/audit$/, auditPage],
  [/^\/drafts\/(\w+)\/(review|settings)$/, draftPage],
  [/^\/plans\/(\w+)\/(review|settings)$/, replanPage],
  [/^\/plans\/(\w+)(?:\/(plan|adjust|publish))?$/, planPage],
  [/^\/compare\/(\w+)\/(\w+)$/, comparePage],
];

const root = document.getElementById("page");
let visit = null;

/** Pages are called with { signal, query, show } and the parts of their address. */
async function showRoute() {
  visit?.abort();
  const { signal } = (visit = new AbortController());
  const { path, query } = currentRoute();
  const show = (content, heading = {}) => {
    signal.throwIfAborted();
    drawHeader(heading);
    fill(root, content);
    (root.querySelector("[autofocus]") ?? root.querySelector("h1"))?.focus({ preventScroll: true });
  };
  fill(root, h(".centred", loading()));
  try {
    if (!session.loaded) await refreshSession();
    const found = (session.user ? [...OPEN_PAGES, ...PAGES] : OPEN_PAGES).find(([pattern]) => pattern.test(path));
    if (found) await found[1]({ signal, query, show }, ...path.match(found[0]).slice(1));
    else if (session.user) show(deadEnd(t("shell.no_page")));
    else go(`/sign-in?${new URLSearchParams({ next: `/${location.hash}` })}`, { replace: true });
  } catch (error) {
    if (signal.aborted) return;
    if (error.status === undefined) console.error(error);
    show(deadEnd(error.message));
  }
}

const deadEnd = (message) =>
  h(".centred", h(".card.stack.narrow",
    h("h1", { tabindex: -1 }, t("shell.cannot_show")),
    h("p", { role: "alert" }, message),
    h(".row", h("button.primary", { onclick: showRoute }, t("shell.retry")), h("a.button", { href: "#/" }, t("shell.all_plans")))));

window.addEventListener("hashchange", showRoute);
window.addEventListener("sweepplan:language", showRoute);
window.addEventListener("sweepplan:signed-out", () => {
  if (!session.user) return;
  session.user = null;
  showRoute();
});
showRoute();
