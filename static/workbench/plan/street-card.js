// Giving the selected street to another machine.
import { h } from "../../shared/dom.js";
import { duration, t } from "../../shared/i18n.js";
import { button, note, swatch } from "../widgets.js";
import { card } from "./adjust-cards.js";

const MOST_OFFERED = 6;

/** How far a machine's sweeping keeps from a point, in degrees: enough to put machines in order. */
const gapTo = ({ trips }, [x, y]) => trips.flatMap(({ passes }) => passes).filter(({ side }) => side).flatMap(({ line }) => line)
  .reduce((least, [lon, lat]) => Math.min(least, Math.hypot(lon - x, lat - y)), Infinity);

export function streetCard({ model, layers }, edits) {
  const kerb = layers.machineKerbs.find(({ id }) => id === model.selected("kerb")), owner = model.vehiclesById.get(kerb?.machine);
  if (!owner) return null;
  const longestDay = (machine) => duration(Math.max(...machine.days.map((day) => model.minutesOn(machine, day))));
  const others = model.machines.filter((machine) => machine !== owner && machine.zone === owner.zone)
    .map((machine) => ({ machine, gap: gapTo(machine, kerb.line[0]) })).sort((a, b) => a.gap - b.gap).slice(0, MOST_OFFERED);
  const target = ({ machine }) => button([swatch(machine.colour), h("span.grow", t("adjust.move_to", machine)), h("span.badge", longestDay(machine))],
    () => edits.add({ action: "move_street", kerb: kerb.id, machine: machine.id }), { look: ".target", "data-key": `move ${machine.id}` });
  return card(model, kerb.street ?? t("machines.unnamed"),
    note(t("machines.street_facts", { id: owner.id, day: longestDay(owner), limit: duration(model.machineSettings(owner).shift_minutes) })),
    others.length ? h(".stack.tight", others.map(target)) : note(t("machines.no_other")));
}
