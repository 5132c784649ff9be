// A plan on the map: beats, walks, piles and routes, with more detail from closer by.
import { api } from "../../shared/api.js";
import { beside, paintLines } from "../../shared/arrows.js";
import { paintedLayer, trace } from "../../shared/painted-layer.js";
import { ALERT_COLOUR, PILE_COLOUR } from "../../shared/palette.js";
import { flatten, followView } from "../map/by-view.js";
import { areaAt, areaOf, lineAt, middleOf, nearest, pixelOn } from "../map/geometry.js";
import { labeller, paintArea, paintDot, paintZones } from "../map/paint.js";
import { placePin, placesIn } from "../map/places.js";
import { strokeKerbs } from "./machine-lines.js";
import { hasMuchMachineWork } from "./model.js";

const DETAIL_ZOOM = 14.75;
const CLOSE_ZOOM = 14;
const PILES_ZOOM = 13.5;
const CROWDED_BEATS = 120;
const SLOW_MS = 700;

/** The machines' layers that are on at first. A few medians are not worth drawing over the beats. */
export const machineLayers = ({ summary }) => (hasMuchMachineWork(summary) ? ["sweeping", "left"] : ["left"]);

/** Fires "show" when a layer is switched on or off, or starts or stops being slow to load. */
export class PlanLayers extends EventTarget {
  #detail = { steps: [], blocks: [], kerbs: [] };
  #reloads = new Map();
  #slowLoads = new Set();

  /** `shown` is a set of `names`, and may also hold "changes", and "blocks" and "streets" to choose from. */
  constructor(map, model, shown, signal) {
    super();
    Object.assign(this, { map, model, shown });
    this.canvases = [
      paintedLayer((context, view) => this.#paintAreas(context, view), 5),
      paintedLayer((context, view) => this.#paintLines(context, view), 50),
      paintedLayer((context, view) => this.#paintMarks(context, view), 220),
    ].map((layer) => layer.addTo(map));
    for (const place of placesIn(model.settings)) placePin(place).addTo(map);
    const follow = (name, layer, read, fromZoom) => this.#reloads.set(name, followView(map, signal, async (view, loading) => {
      this.#detail[layer] = (await this.#watch(api.get(`/plans/${model.plan.id}/layers/${layer}`, view, { signal: loading }))).features.map(read);
      this.redraw();
    }, () => shown.has(name) && map.getZoom() >= fromZoom));
    follow("walks", "steps", flatten, DETAIL_ZOOM);
    follow("unswept", "kerbs", flatten, DETAIL_ZOOM);
    follow("streets", "kerbs", flatten, CLOSE_ZOOM);
    follow("blocks", "blocks", areaOf, PILES_ZOOM);
    model.addEventListener("change", () => this.redraw());
  }

  /** The layers that this plan has something for. */
  get names() {
    const { beats, piles, trucks, machines, left, zones } = this.model;
    const content = { beats, walks: beats, piles, truck: trucks, sweeping: machines, driving: machines, left, unswept: [true], zones };
    return Object.keys(content).filter((name) => content[name].length);
  }

  /** The kerbs near the view that a machine sweeps, each with the `machine` that now does. */
  get machineKerbs() {
    const moved = new Map(this.model.edited("route").flatMap(({ crew, legs }) => legs.flatMap(({ kerbs }) => kerbs.map((id) => [id, crew]))));
    return this.#detail.kerbs.map((kerb) => ({ ...kerb, machine: moved.get(kerb.id) ?? kerb.machine })).filter(({ machine }) => machine);
  }

  get isLoading() {
    return this.#slowLoads.size > 0;
  }

  /** The server takes a while over the first detail of a city's plan. */
  #watch(request) {
    const timer = setTimeout(() => this.#slowLoads.add(request) && this.dispatchEvent(new Event("show")), SLOW_MS);
    return request.finally(() => {
      clearTimeout(timer);
      if (this.#slowLoads.delete(request)) this.dispatchEvent(new Event("show"));
    });
  }

  redraw() {
    for (const canvas of this.canvases) canvas.redraw();
    const piles = this.shown.has("piles") ? this.model.piles : [];
    this.map.fire("marks", { points: [...piles.map(({ point }) => point), ...placesIn(this.model.settings).map(({ at }) => at)] });
  }

  show(name, isShown) {
    isShown ? this.shown.add(name) : this.shown.delete(name);
    this.#reloads.get(name)?.();
    this.redraw();
    this.dispatchEvent(new Event("show"));
  }

  /** The blocks near the view, each with the beat that it now belongs to. */
  get blocks() {
    const moved = this.model.preview?.moved_blocks ?? {};
    return this.#detail.blocks.map((block) => (moved[block.id] ? { ...block, beat: moved[block.id] } : block));
  }

  get #beats() {
    return this.shown.has("beats") ? this.model.beats.filter(this.model.isToday) : [];
  }

  get #piles() {
    const { model } = this;
    if (!this.shown.has("piles") || this.map.getZoom() < PILES_ZOOM) return [];
    const used = model.day && new Set(model.beats.filter(model.isToday).flatMap(({ piles }) => piles));
    return used ? model.piles.filter(({ id }) => used.has(id)) : model.piles;
  }

  /** With no day chosen, a vehicle's first day stands for all, or its routes would pile up. */
  get #trips() {
    const { day, trucks } = this.model;
    return (this.shown.has("truck") ? trucks : []).flatMap(({ trips, days, colour }) =>
      trips.filter((trip) => trip.days.includes(day ?? days[0])).map(({ line, crew }) => ({ line, crew, colour })));
  }

  /** With no day chosen, all that a machine ever sweeps is shown, but only its first day's driving. */
  #passes({ id, trips, days }, layer) {
    const { day, isToday } = this.model, sweeps = layer === "sweeping";
    if (!this.shown.has(layer)) return [];
    return trips.filter((trip) => (sweeps ? isToday(trip) : trip.days.includes(day ?? days[0])))
      .flatMap(({ passes }) => passes.filter(({ side }) => Boolean(side) === sweeps).map((pass) => ({ ...pass, crew: id })));
  }

  /** The selection that a click means, or null. */
  find(point) {
    const pixel = pixelOn(this.map), [x, y] = pixel(point);
    const pile = nearest(this.#piles, (each) => Math.hypot(pixel(each.point)[0] - x, pixel(each.point)[1] - y), 11);
    if (pile) return { kind: "pile", id: pile.id };
    const onItsSide = (points, { side }) => beside(points, side, 3);
    const kerb = this.shown.has("streets") && lineAt(this.map, this.machineKerbs, point, this.model.beats.length ? 6 : 14, onItsSide);
    if (kerb) return { kind: "kerb", id: kerb.id };
    const block = this.shown.has("blocks") && areaAt(this.blocks, point);
    if (block) return { kind: "block", id: block.id };
    const lines = [...this.#trips, ...this.model.machines.flatMap((machine) => this.#passes(machine, "sweeping"))];
    const trip = (this.map.getZoom() >= CLOSE_ZOOM || !this.#beats.length) && lineAt(this.map, lines, point, this.#beats.length ? 5 : 14, onItsSide);
    const beat = areaAt(this.#beats, point);
    return trip ? { kind: "vehicle", id: trip.crew } : beat ? { kind: "beat", id: beat.id } : null;
  }

  get #isTouring() {
    return ["beat", "vehicle"].includes(this.model.selection?.kind);
  }

  #paintAreas(context, view) {
    const { model } = this, kept = new Set(this.shown.has("changes") ? model.changes?.kept : []);
    const block = this.blocks.find(({ id }) => id === model.selected("block")), chosen = block?.beat ?? model.selected("beat");
    const usual = (view.zoom < CLOSE_ZOOM ? 0.6 : 0.4) * (this.#trips.length ? 0.65 : 1);
    for (const { id, rings, colour } of this.#beats) {
      const alpha = this.#isTouring ? (id === chosen ? 0.3 : 0.14) : id === chosen ? 0.7 : usual;
      paintArea(context, view, rings, { fill: kept.has(id) ? "#b9c2c4" : colour, alpha });
    }
  }

  #paintLines(context, view) {
    const { model } = this, isClose = view.zoom >= DETAIL_ZOOM;
    context.globalAlpha = this.#isTouring ? 0.2 : 1;
    if (isClose && this.shown.has("unswept")) {
      const kerbs = this.#detail.kerbs.filter(({ service }) => service === "none");
      paintLines(context, view, kerbs.map(({ line, side }) => ({ line, side, colour: "#6c797d", width: 2, dashed: true, arrows: false })));
    }
    if (isClose && this.shown.has("walks")) {
      context.save();
      if (view.zoom < 17 && this.#trips.length) context.globalAlpha *= 0.45;
      paintLines(context, view, this.#walks(view));
      context.restore();
    }
    this.#paintMachines(context, view);
    if (view.zoom >= CLOSE_ZOOM) this.#paintTrips(context, view);
    else this.#paintHairlines(context, view);
    context.globalAlpha = 1;
    const block = this.blocks.find(({ id }) => id === model.selected("block"));
    const overlong = model.preview?.broken.length ? model.beats.filter((beat) => beat.minutes > model.shiftOf(beat).max_minutes) : [];
    for (const { rings } of overlong) paintArea(context, view, rings, { stroke: ALERT_COLOUR, width: 4 });
    if (block) paintArea(context, view, block.rings, { fill: "#ffd400", alpha: 0.92, stroke: "#1b2a2f", width: 3 });
  }

  #walks(view) {
    const { model } = this, edited = model.edited("step"), replaced = new Set(edited.map(({ beat }) => beat));
    const kept = new Set(this.shown.has("changes") ? model.changes?.kept : []);
    return [...this.#detail.steps.filter(({ beat }) => !replaced.has(beat)), ...edited].flatMap(({ line, side, action, beat: id }) => {
      const beat = model.beatsById.get(id);
      if (!beat || !model.isToday(beat) || kept.has(id)) return [];
      return { line, side, colour: beat.colour, width: view.zoom < 17 ? 1.5 : 3, dashed: action === "walk", arrows: view.zoom >= 17 };
    });
  }

  #paintMachines(context, view) {
    const { model } = this, kerbs = model.selected("kerb") ? this.machineKerbs : [], chosen = kerbs.find(({ id }) => id === model.selected("kerb"));
    const street = kerbs.filter((kerb) => kerb === chosen || (chosen?.street && kerb.street === chosen.street && kerb.machine === chosen.machine));
    strokeKerbs(context, view, street, "#ffd400", { widen: 10 });
    for (const machine of model.machines) {
      strokeKerbs(context, view, this.#passes(machine, "driving"), machine.colour, { dashed: true });
      strokeKerbs(context, view, this.#passes(machine, "sweeping"), machine.colour);
    }
    if (!this.shown.has("left")) return;
    strokeKerbs(context, view, model.left, "#fff", { widen: 4 });
    strokeKerbs(context, view, model.left, ALERT_COLOUR, { widen: 1.5 });
  }

  /** On a white band, which parts them from the beats' colours. */
  #paintTrips(context, view) {
    const trips = this.#trips, width = view.zoom < 15.5 ? 3 : 3.5;
    paintLines(context, view, trips.map(({ line }) => ({ line, colour: "#fff", width: width + 3, arrows: false })));
    paintLines(context, view, trips.map((trip) => ({ ...trip, width, arrows: view.zoom >= 15.5 })));
  }

  #paintHairlines(context, view) {
    Object.assign(context, { lineWidth: 1 / devicePixelRatio, lineCap: "butt", lineJoin: "bevel" });
    for (const { line, colour } of this.#trips.filter((trip) => view.sees(trip.line))) {
      context.beginPath();
      trace(context, view.pixels(line));
      Object.assign(context, { strokeStyle: colour }).stroke();
    }
  }

  /** Each machine is named on the pass nearest the middle of its work in view. */
  #nameMachines(context, view) {
    const label = labeller(context, view), pins = placesIn(this.model.settings).map(({ at }) => view.point(at));
    const isFree = ([x, y]) => view.holds([x, y]) && pins.every((pin) => Math.abs(pin[0] - x) > 75 || Math.abs(pin[1] - y) > 26);
    for (const machine of this.model.machines) {
      const spots = this.#passes(machine, "sweeping").map(({ line }) => view.point(middleOf(line))).filter(isFree);
      const [x, y] = [0, 1].map((axis) => spots.reduce((sum, spot) => sum + spot[axis], 0) / spots.length);
      if (spots.length) label(machine.id, nearest(spots, (spot) => Math.hypot(spot[0] - x, spot[1] - y)), { edge: machine.colour });
    }
  }

  #paintMarks(context, view) {
    const { model } = this;
    if (this.shown.has("zones")) paintZones(context, view, model.zones, model.zones.length > 1 && (view.zoom < CLOSE_ZOOM || !this.shown.has("beats")));
    if (this.#isTouring) return;
    for (const { id, point, stranded, pinned } of this.#piles) {
      const spot = view.point(point), radius = Math.min(6.5, 2 + (view.zoom - PILES_ZOOM) * 1.4);
      if (!view.holds(spot)) continue;
      if (id === model.selected("pile")) paintDot(context, spot, radius + 8, "#ffd400");
      if (pinned) paintDot(context, spot, radius + 4, PILE_COLOUR);
      paintDot(context, spot, radius, stranded ? ALERT_COLOUR : PILE_COLOUR);
    }
    this.#nameMachines(context, view);
    if (view.zoom < CLOSE_ZOOM) return;
    const seen = this.#beats.filter(({ rings }) => rings.some((ring) => view.sees(ring)));
    const label = labeller(context, view, seen.length > CROWDED_BEATS ? 40 : 0);
    for (const beat of seen) {
      label(beat.id, view.point(beat.centre), beat.locked ? { ground: "#1b2a2f", ink: "#fff" } : { edge: beat.colour });
    }
  }
}
