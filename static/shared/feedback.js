// Toasts, questions, and buttons that wait for the server.
import { h } from "./dom.js";
import { LANGUAGES, language, setLanguage, t } from "./i18n.js";

const tray = document.body.appendChild(h(".toasts", { "aria-live": "polite" }));

/** An error or a warning stays until it is closed or another toast takes its place. */
export function toast(message, kind = "info") {
  const close = h("button", { onclick: () => note.remove(), "aria-label": t("shared.close") }, "✕");
  const note = h(`.toast.${kind}`, { role: kind === "error" ? "alert" : null }, h("p.grow", message), close);
  tray.replaceChildren(note);
  if (kind === "info") setTimeout(() => note.remove(), 5000);
}

export const clearToasts = () => tray.replaceChildren();

export function showError(error) {
  if (error.name === "AbortError") return;
  if (error.status === undefined) console.error(error);
  toast(error.message, "error");
}

/** Wraps an async handler: a second click waits for the first, and a failure is shown. */
export function action(handler) {
  let running = false;
  return async (event) => {
    if (event?.type === "submit") event.preventDefault();
    if (running) return;
    const button = event?.submitter ?? event?.currentTarget;
    running = true;
    button?.setAttribute?.("aria-busy", "true");
    try {
      await handler(event);
    } catch (error) {
      showError(error);
    } finally {
      running = false;
      button?.removeAttribute?.("aria-busy");
    }
  };
}

/**
 * A modal question. Resolves to the values of the named fields in `content`, or null on Cancel.
 * It stays open while `objection(values)` returns a message.
 */
export function ask(title, content, confirmLabel, objection = () => null) {
  return new Promise((resolve) => {
    const refusal = h("p.notice.error", { role: "alert", hidden: true });
    const onsubmit = (event) => {
      const values = Object.fromEntries(new FormData(event.target)), message = objection(values);
      if (!message) return resolve(values);
      event.preventDefault();
      Object.assign(refusal, { hidden: false, textContent: message });
    };
    const buttons = h(".row",
      h("button.primary", confirmLabel),
      h("button", { type: "button", onclick: () => dialog.close() }, t("shared.cancel")));
    const dialog = h("dialog", { "aria-label": title },
      h("form.stack", { method: "dialog", onsubmit }, h("h2", title), content, refusal, buttons));
    dialog.addEventListener("close", () => {
      dialog.remove();
      resolve(null);
    });
    document.body.appendChild(dialog).showModal();
  });
}

export function languagePicker() {
  const onchange = (event) => setLanguage(event.target.value);
  return h("select", { "aria-label": t("shared.language"), value: language(), onchange },
    Object.entries(LANGUAGES).map(([code, name]) => h("option", { value: code, lang: code }, name)));
}
