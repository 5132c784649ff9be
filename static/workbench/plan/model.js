// A ready plan as the page shows it: its parts, the day and crew chosen, and any unsaved edits.
import { api } from "../../shared/api.js";
import { shownAmount, t } from "../../shared/i18n.js";
import { BEAT_COLOURS, MACHINE_COLOUR, ROUTE_COLOURS } from "../../shared/palette.js";
import { flatten } from "../map/by-view.js";
import { areaOf, boxesTouch } from "../map/geometry.js";

const byNumber = new Intl.Collator("en", { numeric: true }).compare;

/** The overview of a plan from an earlier release does not tell sweeping from driving. */
function tripOf(feature) {
  const trip = flatten(feature);
  return { passes: [{ side: "right", line: trip.line }], free_minute: trip.end_minute, ...trip };
}

/** A city's overview takes a moment to read, and the next step needs the same one. */
let lastRead = null;

/** Such as "12 sweepers, 2 machines". */
export const crewCount = ({ sweepers, machines }) =>
  [(sweepers > 0 || !machines) && t("result.sweeper_count", { count: sweepers }), machines > 0 && t("machines.count", { count: machines })].filter(Boolean).join(", ");

export async function loadPlanModel(plan, signal) {
  if (lastRead?.id !== plan.id) lastRead = { id: plan.id, overview: await api.get(`/plans/${plan.id}/overview`, {}, { signal }) };
  return new PlanModel(plan, lastRead.overview);
}

/** Whether machines sweep most of a plan's kerb, so that their figures come first. */
export const isMachineLed = (summary) => summary.machines > 0 && summary.machine_km > summary.manual_km;

/** Whether the machines have more than a few medians to sweep. */
export const hasMuchMachineWork = (summary) => summary.machine_km > summary.manual_km / 10;

/** A figure of a summary, in the units that are shown. Its name ends with its metric unit. */
export const shownFigure = (summary, name) => shownAmount(summary[name], name.endsWith("_litres") ? "l" : name.endsWith("_km") && "km");

/** Beats keep their colours from one version to the next, unless two that are alike come to touch. */
export function keepColours(beats, before) {
  for (const beat of beats) beat.colour = before.get(beat.id)?.colour ?? beat.colour;
  for (const beat of beats.filter(({ id, box }) => String(box) !== String(before.get(id)?.box))) {
    const taken = beats.filter((other) => other !== beat && boxesTouch(other.box, beat.box)).map(({ colour }) => colour);
    if (taken.includes(beat.colour)) beat.colour = BEAT_COLOURS.find((colour) => !taken.includes(colour)) ?? beat.colour;
  }
}

/** Fires "change" when the day, the selection or the plan itself changes. */
class PlanModel extends EventTarget {
  day = null;
  /** { kind: "beat" | "vehicle" | "pile" | "block" | "kerb", id }, or null. */
  selection = null;
  /** The server's answer for the unsaved edits, or null. */
  preview = null;
  /** What differs from the version before, once it is known. */
  changes = null;

  constructor(plan, overview) {
    super();
    Object.assign(this, { plan, overview, settings: overview.settings, bounds: overview.bbox });
    this.#read(overview);
    this.savedBeats = this.beatsById;
  }

  #read({ features, sweepers }) {
    const { zone = [], beat = [], pile = [], route = [], left = [] } = Object.groupBy(features, ({ properties }) => properties.kind);
    this.zones = zone.map(areaOf);
    this.beats = beat.map(areaOf);
    this.piles = pile.map(({ properties, geometry }) => ({ ...properties, point: geometry.coordinates }));
    this.left = left.map(flatten);
    const machineColour = ({ colour }) => (this.beats.length ? MACHINE_COLOUR : colour ?? MACHINE_COLOUR);
    // Trucks first and in a fixed order, so that an edit which reorders the routes does not swap their colours.
    const crews = [...Map.groupBy(route.map(tripOf), ({ crew }) => crew)]
      .sort(([a, [one]], [b, [other]]) => byNumber(other.vehicle, one.vehicle) || byNumber(a, b));
    this.vehicles = crews.map(([id, trips], index) => ({
      id, trips, kind: trips[0].vehicle, zone: trips[0].zone, days: [...new Set(trips.flatMap(({ days }) => days))].sort((a, b) => a - b),
      colour: trips[0].vehicle === "machine" ? this.vehiclesById?.get(id)?.colour ?? machineColour(trips[0]) : ROUTE_COLOURS[index % ROUTE_COLOURS.length],
    }));
    [this.trucks, this.machines] = ["truck", "machine"].map((wanted) => this.vehicles.filter(({ kind }) => kind === wanted));
    const byId = (items) => new Map(items.map((item) => [item.id, item]));
    [this.beatsById, this.pilesById, this.vehiclesById, this.sweepersById] = [this.beats, this.piles, this.vehicles, sweepers].map(byId);
  }

  get summary() {
    return (this.preview ?? this.plan).summary;
  }

  get notices() {
    return (this.preview ?? this.plan).notices;
  }

  isToday = ({ days }) => !this.day || days.includes(this.day);

  selected(kind) {
    return this.selection?.kind === kind ? this.selection.id : null;
  }

  update(members) {
    Object.assign(this, members);
    this.dispatchEvent(new Event("change"));
  }

  select = (kind, id) => this.update({ selection: kind ? { kind, id } : null });

  showPreview(preview) {
    this.#read(preview?.overview ?? this.overview);
    if (preview) keepColours(this.beats, this.savedBeats);
    this.update({ preview });
  }

  /** The unsaved features of a kind, such as a beat's steps, that replace the stored ones. */
  edited(kind) {
    return (this.preview?.features ?? []).filter(({ properties }) => properties.kind === kind).map(flatten);
  }

  #inZone(zone, table) {
    return { ...this.settings[table], ...(Object.hasOwn(this.settings.zones, zone) ? this.settings.zones[zone][table] : null) };
  }

  /** The limits on a beat's length, in its zone. */
  shiftOf({ zone }) {
    return this.#inZone(zone, "sweepers");
  }

  machineSettings({ zone }) {
    return this.#inZone(zone, "machine");
  }

  /** From a vehicle's first departure that day until it is free. */
  minutesOn({ trips }, day) {
    const own = trips.filter(({ days }) => days.includes(day));
    return own.length ? Math.max(...own.map((trip) => trip.free_minute)) - Math.min(...own.map((trip) => trip.start_minute)) : 0;
  }

  sweeperName({ sweeper }) {
    return this.sweepersById.get(sweeper)?.name ?? sweeper;
  }
}
