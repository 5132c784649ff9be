// What the re-planned day covers, who does something different, and what is left unswept.
import { h } from "../shared/dom.js";
import { duration, percent, t } from "../shared/i18n.js";
import { machinesOutcome } from "./machines.js";
import { sweeperName } from "./staff.js";

const MOST_OPEN_AT_FIRST = 6;

function section(title, items) {
  return items.length > 0 && h("details", { open: items.length <= MOST_OPEN_AT_FIRST }, h("summary", title), h("ul.list", items));
}

function change(sweeper) {
  const { blocks_kept: kept, blocks_given_up: given, blocks_added: added } = sweeper;
  return h("li",
    h("strong", sweeperName(sweeper)),
    h("span.grow.small", t("today.change", { kept, own: kept + given, added })),
    h("span.small.muted", duration(sweeper.minutes)));
}

function unswept(block, map) {
  const streets = block.streets.join(" · ") || t("today.unnamed");
  return h("li.unswept",
    h(".grow",
      h("button.place", { onclick: () => map.focusBlock(block.block) }, streets),
      h("p.small.muted", `${block.beat} · ${duration(block.minutes)}`)),
    block.days_overdue > 0 && h("span.badge.warning", t("today.overdue", { count: block.days_overdue })));
}

function sweepersOutcome({ day, map }) {
  const { due, swept, unchanged } = day.priority;
  const changed = day.sweepers.filter((each) => !each.absent && (each.blocks_added || each.blocks_given_up));
  const shares = { swept: percent(swept / due), unchanged: percent(unchanged / due) };
  return [
    h("p", day.unswept.length ? t(swept > unchanged ? "today.priority" : "today.no_cover", shares) : t("today.all_swept")),
    section(t("today.changed", { count: changed.length }), changed.map(change)),
    section(t("today.unswept", { count: day.unswept.length }), day.unswept.map((block) => unswept(block, map))),
  ];
}

/** Null where the day runs as published. */
export function outcomeCard(page) {
  const { day } = page, parts = [day.priority && day.sweepers.length > 0 && sweepersOutcome(page), machinesOutcome(page)].filter(Boolean);
  return parts.length ? h(".stack.tight", h("h2", t("today.outcome")), day.warnings.map((warning) => h("p.notice.warning", warning)), parts) : null;
}
