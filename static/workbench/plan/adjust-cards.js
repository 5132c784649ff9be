// What can be done to the selected block or pile.
import { daysInWords } from "../../shared/cycle.js";
import { h } from "../../shared/dom.js";
import { action } from "../../shared/feedback.js";
import { duration, t } from "../../shared/i18n.js";
import { boxesTouch } from "../map/geometry.js";
import { pointTool } from "../map/tools.js";
import { button, check, iconButton, note, swatch } from "../widgets.js";
import { pileFacts } from "./detail.js";

/** About 40 m, which reaches across a boulevard. */
const NEIGHBOUR_DEGREES = 0.0004;

export const lockSwitch = (edits, beat, label) => check(label, {
  "data-key": `lock ${beat.id}`, checked: beat.locked,
  onchange: action(({ target }) => edits.add({ action: "lock_beat", beat: beat.id, locked: target.checked })),
});

export const card = (model, title, ...content) => h(".card.chosen.stack", { role: "group", "aria-label": title },
  h(".row", h("h2.grow", title), iconButton("close", t("shared.close"), () => model.select(null))), content);

export function blockCard({ model, layers }, edits) {
  const { blocks } = layers, block = blocks.find(({ id }) => id === model.selected("block")), owner = model.beatsById.get(block?.beat);
  if (!owner) return null;
  const nearby = new Set(blocks.filter(({ box }) => boxesTouch(box, block.box, NEIGHBOUR_DEGREES)).map(({ beat }) => beat));
  const targets = model.beats.filter((beat) => nearby.has(beat.id) && beat !== owner && beat.zone === owner.zone);
  const hasRoom = (beat) => beat.minutes + block.minutes <= model.shiftOf(beat).max_minutes;
  const target = (beat) => {
    const outcome = beat.locked ? h("span.badge", t("adjust.locked")) : h(`span.badge${hasRoom(beat) ? ".good" : ".warning"}`, `≈ ${duration(beat.minutes + block.minutes)}`);
    const days = String(beat.days) !== String(owner.days) && note(daysInWords(beat.days));
    return button([swatch(beat.colour), h("span.grow", t("adjust.move_to", beat), days), outcome],
      () => edits.add({ action: "move_block", block: block.id, beat: beat.id }), { look: ".target", "data-key": `move ${beat.id}`, disabled: beat.locked });
  };
  return card(model, t("adjust.block_of", owner),
    note(t("adjust.block_facts", { block: duration(block.minutes), beat: duration(owner.minutes), limit: duration(model.shiftOf(owner).max_minutes) })),
    owner.locked ? note(t("adjust.block_locked")) : targets.length ? h(".stack.tight", targets.map(target)) : note(t("adjust.no_neighbour")),
    !owner.locked && targets.length > 0 && !targets.some(hasRoom) && note(t("adjust.swap")),
    lockSwitch(edits, owner, t("adjust.lock", owner)));
}

export function pileCard({ model, workspace: { tools } }, edits) {
  const pile = model.pilesById.get(model.selected("pile"));
  if (!pile) return null;
  const move = () => pointTool(tools, t("adjust.move_pile_hint", pile), action((to) => edits.add({ action: "move_pile", pile: pile.id, to })));
  const pin = action(({ target }) => edits.add({ action: "pin_pile", pile: pile.id, pinned: target.checked }));
  return card(model, t("result.pile", pile), pileFacts(model, pile),
    h(".row", tools.button("pile", t("adjust.move_pile"), "pin", move)),
    check(t("adjust.pin"), { name: "pinned", checked: pile.pinned, onchange: pin }));
}
