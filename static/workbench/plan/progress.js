// The wait for a map to be read or a plan to be made.
import { fill, h } from "../../shared/dom.js";
import { percent, t } from "../../shared/i18n.js";
import { icon } from "../icons.js";
import { heading, note } from "../widgets.js";

export const STAGES = ["streets", "beats", "walks", "piles", "trucks", "machine", "check"];

/** `update` takes the job's resource, or null while the server does not answer. */
export function progressCard(title, { stages, footer }) {
  const bar = h("progress", { max: 1, "aria-label": title }), status = h("p.grow.muted", { role: "status" }), share = h("span.muted"), list = h("ol.stages");

  function update(resource) {
    const { stage, done } = resource?.progress ?? {}, current = resource?.status === "running" ? stages.indexOf(stage ?? "streets") : -1;
    const words = t(!resource ? "progress.reconnecting" : resource.status === "queued" ? "progress.queued" : `stage.${stage ?? "streets"}`);
    if (status.textContent !== words) status.textContent = words;
    if (!resource || !stages.length) return;
    [bar.value, share.textContent] = [done, percent(done)];
    if (list.dataset.current === String(current) || (stage === "compiling" && list.dataset.current)) return;
    list.dataset.current = current;
    fill(list, stages.map((name, index) => h("li", { "aria-current": index === current ? "step" : null },
      index < current ? icon("check") : h(index === current ? "span.spinner" : "span.waiting"), t(`stage.${name}`))));
  }

  bar.hidden = !stages.length;
  const element = h(".centred", h(".card.stack.narrow", heading(title), bar,
    h(".row", !stages.length && h("span.spinner"), status, share), stages.length > 0 && list, note(t("progress.may_leave")), footer));
  return { element, update };
}
