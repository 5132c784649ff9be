// A form that is sent to the server, and stays as it was typed if the server refuses it.
import { h } from "../shared/dom.js";
import { ask } from "../shared/feedback.js";

export const field = (label, control) => h("label.field", h("span", label), control);

/** Resolves to what `send(values)` gave, or to null on Cancel. */
export async function askAndSend(title, content, confirmLabel, objection, send) {
  const refusal = h("p.notice.error", { role: "alert", hidden: true });
  for (let values; (values = await ask(title, [content, refusal], confirmLabel, objection)); ) {
    try {
      return await send(values);
    } catch (error) {
      Object.assign(refusal, { hidden: false, textContent: error.message });
    }
  }
  return null;
}
