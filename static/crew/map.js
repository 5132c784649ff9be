// The crew's map: the way with its arrows and step numbers, the piles, and where the phone is.
import { beside, kerbOffset, paintLines } from "../shared/arrows.js";
import { createMap, fitPoints, pin, streetLayer } from "../shared/basemap.js";
import { h } from "../shared/dom.js";
import { toast } from "../shared/feedback.js";
import { t } from "../shared/i18n.js";
import { L, lonLat } from "../shared/leaflet.js";
import { paintedLayer } from "../shared/painted-layer.js";
import { ALERT_COLOUR } from "../shared/palette.js";
import { icon } from "./icons.js";

const COLOURS = { done: "#c3cacb", later: "#62a89d", next: "#0b6b5d", chosen: "#1a5fd0" };
const NUMBER_RADIUS = 9;
/** From further away, only the markers of the steps that come next are shown in full. */
const ALL_MARKERS_ZOOM = 17.5;
const STEPS_AHEAD = 3;
/** A longer day passes most streets several times, and all its arrows would say nothing. */
const MOST_ARROWED = 60;
const ON_STEP_METRES = 20;
const HALTS = ["tip", "refill", "break", "wait"];

/** The point that far along a line of pixels, or its middle if the line is short. */
function along(points, pixels) {
  const hops = points.slice(1).map(([x, y], i) => Math.hypot(x - points[i][0], y - points[i][1]));
  let left = Math.min(pixels, hops.reduce((sum, hop) => sum + hop, 0) / 2);
  for (const [i, hop] of hops.entries()) {
    if (hop && left <= hop) return points[i].map((start, axis) => start + ((points[i + 1][axis] - start) * left) / hop);
    left -= hop;
  }
  return points[0];
}

function paintNumbers(context, view, steps) {
  Object.assign(context, { font: "bold 11px sans-serif", textAlign: "center", textBaseline: "middle" });
  const taken = [], isWanted = (step) => step.isNext || (view.zoom >= ALL_MARKERS_ZOOM && step.number);
  for (const { line, side, number, colour } of steps.filter((step) => isWanted(step) && view.sees(step.line))) {
    // Clear of the line, so that the number hides none of it.
    const [x, y] = along(beside(view.pixels(line), side ?? "right", (side ? kerbOffset(view) : 0) + NUMBER_RADIUS + 5), 30);
    if (taken.some(([a, b]) => Math.hypot(x - a, y - b) < 2.6 * NUMBER_RADIUS)) continue;
    taken.push([x, y]);
    context.beginPath();
    context.arc(x, y, NUMBER_RADIUS, 0, 2 * Math.PI);
    Object.assign(context, { fillStyle: "#fff", strokeStyle: colour, lineWidth: 2 }).fill();
    context.stroke();
    Object.assign(context, { fillStyle: "#1b2a2f" }).fillText(number, x, y + 0.5);
  }
}

/** Metres from a position to the nearest point of a line. */
function metresTo(line, [lon, lat]) {
  const points = line.map(([x, y]) => L.point((x - lon) * Math.cos((lat * Math.PI) / 180), y - lat).multiplyBy(111_200));
  return Math.min(...points.map((point, i) => L.LineUtil.pointToSegmentDistance(L.point(0, 0), point, points[i + 1] ?? point)));
}

/** While the map follows the phone, `onMove` gets a test of whether the phone is on a step. */
export function crewMap(element, onMove) {
  const map = createMap(element);
  const streets = streetLayer([], { areDistinct: true }).addTo(map);
  const pins = L.layerGroup().addTo(map);
  let drawn = [], whole = [], markers = new Map(), isMachine = false, position = null, follow = false;
  const way = paintedLayer((context, view) => paintLines(context, view, drawn), 60).addTo(map);
  const numbers = paintedLayer((context, view) => paintNumbers(context, view, [...drawn].reverse()), 220).addTo(map);

  const halo = L.circle([0, 0], { stroke: false, fillColor: COLOURS.chosen, fillOpacity: 0.12, interactive: false });
  const dot = L.marker([0, 0], { icon: L.divIcon({ className: "own-position", iconSize: [20, 20] }), zIndexOffset: 1000, keyboard: false });
  map.on("locationfound", ({ latlng, accuracy }) => {
    position = lonLat(latlng);
    halo.setLatLng(latlng).setRadius(accuracy).addTo(map);
    dot.setLatLng(latlng).addTo(map);
    if (!follow) return;
    map.setView(latlng, Math.max(map.getZoom(), 17));
    onMove((step) => metresTo(step.line, position) < ON_STEP_METRES);
  });
  map.on("locationerror", () => follow && !position && toast(t("crew.no_position"), "error"));
  map.on("zoomend", () => element.classList.toggle("far", map.getZoom() < ALL_MARKERS_ZOOM));
  map.on("dragstart", () => (follow = false));
  const watch = () => map.stopLocate().locate({ watch: true, enableHighAccuracy: true, maximumAge: 10_000, timeout: 60_000 });
  navigator.permissions?.query({ name: "geolocation" }).then(({ state }) => state === "granted" && watch(), () => {});

  function fit(points, options) {
    follow = false;
    fitPoints(map, points, options);
  }
  function locate() {
    follow = true;
    watch();
  }
  const buttons = {
    locate: h("button", { onclick: locate }, icon("locate")),
    whole: h("button", { onclick: () => fit(whole) }, icon("whole")),
  };
  const control = Object.assign(L.control({ position: "topright" }), { onAdd: () => h(".map-buttons", Object.values(buttons)) });
  L.DomEvent.disableClickPropagation(control.addTo(map).getContainer());

  return {
    position: () => position,
    showSheet(sheet, steps) {
      streets.setStreets(sheet.streets);
      pins.clearLayers();
      isMachine = sheet.crew.kind === "machine";
      markers = new Map(Object.entries(sheet.piles).map(([id, point]) => [id, pin(point, id.replace(/^.*-/, ""))]));
      for (const step of steps) {
        if (step.action === "call_out") markers.set(step, pin(step.line[0], "!", { colour: ALERT_COLOUR }));
        if (HALTS.includes(step.action)) markers.set(step, pin(step.line[0], t(`crew.halt_${step.action}`)));
      }
      for (const marker of markers.values()) marker.addTo(pins);
      whole = steps.flatMap((step) => step.line);
      fit(whole);
    },
    /** Later lines cover earlier ones, so what is done goes first and the chosen step last. */
    showProgress(steps, chosen) {
      const rank = (step) => (step === chosen ? 3 : next.includes(step) ? 2 : step.passed ? 0 : 1);
      const here = steps.indexOf(chosen), next = here < 0 ? [] : steps.slice(here, here + STEPS_AHEAD);
      // One pile at a time: the next where the crew stops.
      const pile = next.find((step) => step.pile)?.pile;
      for (const [key, marker] of markers) {
        const isNext = key === pile || next.includes(key) || key.action === "call_out";
        marker.setZIndexOffset(isNext ? 500 : 0).getElement()?.classList.toggle("next", isNext);
      }
      drawn = [...steps].reverse().sort((a, b) => rank(a) - rank(b)).map((step) => ({
        isNext: next.includes(step),
        line: step.line,
        side: step.side,
        number: (next.includes(step) || (!step.passed && step.part === chosen?.part)) && step.number, // Each trip counts from 1.
        dashed: step.action === "walk" || (isMachine && step.action === "drive"),
        arrows: next.includes(step) || (!step.passed && steps.length <= MOST_ARROWED),
        width: step === chosen ? 6 : next.includes(step) ? 4.5 : 3,
        colour: [COLOURS.done, COLOURS.later, COLOURS.next, COLOURS.chosen][rank(step)],
      }));
      way.redraw();
      numbers.redraw();
      for (const [name, button] of Object.entries(buttons)) button.setAttribute("aria-label", t(`crew.map_${name}`));
    },
    focus: (step) => fit(step.line, { maxZoom: 17, padding: [45, 45] }),
  };
}
