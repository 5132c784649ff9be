// Whether the town is swept by hand, by machine or both, which decides what the forms show.
import { h } from "../../shared/dom.js";
import { t } from "../../shared/i18n.js";
import { mayPlan } from "../session.js";
import { radio } from "../widgets.js";
import { withAt } from "./paths.js";
import { classesIn, withClasses } from "./street-classes.js";

const MAIN_ROADS = ["primary", "primary_link", "secondary", "secondary_link", "tertiary", "tertiary_link"];

/** "hand", "machine" or "both". Medians and trunk roads, which always get a machine, do not count. */
export function methodOf({ draft, defaults }) {
  const listed = (list) => classesIn(draft.settings, defaults, list), ruled = (wanted) => draft.list("rules").some(({ service }) => service === wanted);
  if (draft.get("streets", "service") === "machine") return listed("on_foot").length || ruled("manual") ? "both" : "machine";
  return listed("by_machine").some((name) => !defaults.streets.by_machine.includes(name)) || ruled("machine") ? "both" : "hand";
}

/** Which crews the draft has work for. */
export function crewsOf(context) {
  const method = methodOf(context), { km_by_service: km } = context.kerbs.answer ?? context.report;
  return { hand: method !== "machine", machine: method !== "hand" || km.machine > 0 };
}

function choose({ draft, defaults }, method) {
  let settings = withAt(draft.settings, ["streets", "service"], method === "machine" ? "machine" : undefined);
  settings = withAt(settings, ["streets", "on_foot"], undefined);
  const moved = method === "both" ? MAIN_ROADS : classesIn(settings, defaults, "by_machine").filter((name) => !defaults.streets.by_machine.includes(name));
  const homeOf = (name) => (method === "both" ? "by_machine" : defaults.streets.always.includes(name) ? "always" : "built_up");
  draft.change({ settings: moved.reduce((changed, name) => withClasses(changed, defaults, name, homeOf(name)), settings) });
}

export function methodChoice(context) {
  const options = ["hand", "machine", "both"].map((method) =>
    radio(t(`method.${method}`), null, { name: "method", value: method, onchange: () => choose(context, method) }));
  const help = h("p.muted.small");
  const refresh = () => {
    const method = methodOf(context);
    for (const { firstChild: input } of options) input.checked = input.value === method;
    help.textContent = t(`method.${method}_help`);
  };
  context.onChange(refresh);
  refresh();
  return h("fieldset.stack.tight", { disabled: !mayPlan() }, h("legend", t("method.title")), h(".options.in-a-row", options), help);
}
