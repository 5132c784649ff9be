// The panel of step 5: changing a plan by hand.
import { h } from "../../shared/dom.js";
import { ask, showError, toast } from "../../shared/feedback.js";
import { duration, kilometres, number, t } from "../../shared/i18n.js";
import { go } from "../router.js";
import { mayPlan } from "../session.js";
import { button, countBadge, heading, iconButton, loading, longList, note, onUndoKeys, refill, section, swatch, tiles } from "../widgets.js";
import { blockCard, lockSwitch, pileCard } from "./adjust-cards.js";
import { Edits } from "./edits.js";
import { shownFigure } from "./model.js";
import { streetCard } from "./street-card.js";
import { addVersion, newerVersionNotice } from "./versions.js";

function figures({ summary, plan }) {
  const figure = (name, label, write, decimals = 0) => {
    const change = shownFigure(summary, name).toFixed(decimals) - shownFigure(plan.summary, name).toFixed(decimals);
    return [[write(summary[name]), change !== 0 && h("span.change", `${change > 0 ? "+" : "−"}${number(Math.abs(change), decimals)}`)], t(label)];
  };
  const km = (value) => kilometres(value, 1);
  const byHand = [figure("longest_minutes", "figure.longest_minutes", duration), figure("piles", "figure.piles", number), figure("truck_km", "result.truck_km", km, 1)];
  const byMachine = [
    figure("machines", "figure.machines", number), figure("machine_route_km", "machines.driven", km, 1),
    figure("machine_hours", "machines.hours", (hours) => `${number(hours, 1)} h`, 1),
  ];
  return tiles([...(summary.beats ? byHand : []), ...(summary.machines > 1 || !summary.beats ? byMachine : [])]);
}

function help({ beats, machines }) {
  const forMachines = machines.length > 1 ? "machines.adjust_help" : !beats.length && "machines.no_other";
  return h("p.notice", [beats.length > 0 && "adjust.help", forMachines].filter(Boolean).map((code) => t(code)).join(" "));
}

function describe(edit) {
  const undoes = edit.locked === false || edit.pinned === false;
  return t(`edit.${undoes ? "un" : ""}${edit.action}`, edit);
}

function lockSection({ model }, edits) {
  const locked = model.beats.filter((beat) => beat.locked).length;
  const replan = async () => {
    if (!(await ask(t("adjust.replan"), h("p", t(locked ? "adjust.replan_help" : "adjust.replan_all", { count: locked })), t("replan.go")))) return;
    const saved = await edits.save(), made = saved && (await addVersion(saved, "replan", { keep: "locked" }));
    if (saved) go(`/plans/${(made ?? saved).id}`);
  };
  const row = (beat) => [swatch(beat.colour), h(".grow", lockSwitch(edits, beat, t("adjust.lock", beat))), h("span.small.whole", duration(beat.minutes))];
  return section("adjust.locks", [
    note(t("adjust.locks_help")),
    h(".row", button(t("adjust.replan"), replan, { symbol: "lock", disabled: edits.broken.length > 0 })),
    longList(model.beats, row, 60),
  ], { badge: countBadge(locked) });
}

export function adjustPanel(context) {
  const { workspace, model, layers, plan, signal } = context, title = heading(t("adjust.title")), content = h(".stack");
  workspace.body.append(title, content);
  if (!mayPlan()) return content.append(note(t("adjust.viewer")));
  const edits = new Edits(model, signal, () => (edits.waiting ? drawFooter() : draw()));

  const save = async () => {
    const saved = await edits.save();
    if (!saved) return;
    toast(t("adjust.saved", saved));
    go(`/plans/${saved.id}`);
  };
  const saveButton = button(t("adjust.save"), save, { look: ".primary.large.grow" });
  const publishLink = h("a.button.primary.large.grow", { href: `#/plans/${plan.id}/publish` }, t("result.publish"));

  function draw() {
    const { list } = edits;
    refill(content,
      newerVersionNotice(context), plan.published_at && note(t("adjust.published")), figures(model),
      blockCard(context, edits) ?? pileCard(context, edits) ?? streetCard(context, edits) ?? help(model),
      h("div", model.beats.length > 0 && lockSection(context, edits),
        list.length > 0 && section("adjust.history", h("ol.history.small", list.map((edit) => h("li", describe(edit)))), { open: true, badge: countBadge(list.length) })));
    drawFooter();
  }

  function drawFooter() {
    const { list, undone, broken, waiting } = edits;
    saveButton.disabled = broken.length > 0;
    refill(workspace.footer,
      broken.length > 0 && h(".notice.error.small.broken", { role: "alert" }, broken.map(({ text }) => h("p", text)), h("p", t("adjust.broken"))),
      waiting ? loading(t("adjust.working")) : h("p.muted.save-status", { role: "status" }, t(list.length ? "adjust.unsaved" : "adjust.none", { count: list.length })),
      h(".row",
        iconButton("undo", t("shell.undo"), edits.undo, { disabled: !list.length, look: ".large" }),
        iconButton("redo", t("shell.redo"), edits.redo, { disabled: !undone.length, look: ".large" }),
        list.length ? saveButton : publishLink));
  }

  workspace.tools.onClick = (point) => {
    const found = layers.find(point);
    // From far away blocks are not drawn, so a click on a beat goes closer.
    if (found?.kind === "beat" || (found?.kind === "vehicle" && workspace.map.getZoom() < 15)) workspace.map.setView(point.toReversed(), Math.max(15.5, workspace.map.getZoom()));
    model.update({ selection: ["block", "pile", "kerb"].includes(found?.kind) ? found : null });
    workspace.reveal(content.querySelector(".chosen"));
  };
  workspace.tools.onChange = draw;
  model.addEventListener("change", draw);
  onUndoKeys(signal, edits.undo, edits.redo);
  draw();
  edits.resume().catch(showError);
}
