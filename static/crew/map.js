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

const COLOURS = { ahead: "#0b6b5d", done: "#a9b3b5", chosen: "#1a5fd0" };
const NUMBER_RADIUS = 9;
const LABELS_FROM_ZOOM = 14.75;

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
  if (view.zoom < LABELS_FROM_ZOOM) return;
  const taken = [];
  for (const { line, side, number, colour } of steps.filter((step) => step.number && view.sees(step.line))) {
    const [x, y] = along(beside(view.pixels(line), side ?? "right", kerbOffset(view) + 6), 24);
    if (taken.some(([a, b]) => Math.hypot(x - a, y - b) < 2.2 * NUMBER_RADIUS)) continue;
    taken.push([x, y]);
    context.beginPath();
    context.arc(x, y, NUMBER_RADIUS, 0, 2 * Math.PI);
    Object.assign(context, { fillStyle: "#fff", strokeStyle: colour, lineWidth: 2 }).fill();
    context.stroke();
    Object.assign(context, { fillStyle: "#1b2a2f" }).fillText(number, x, y + 0.5);
  }
}

export function crewMap(element) {
  const map = createMap(element);
  const streets = streetLayer([], { areDistinct: true }).addTo(map);
  const pins = L.layerGroup().addTo(map);
  let drawn = [], whole = [], position = null, follow = false;
  const way = paintedLayer((context, view) => paintLines(context, view, drawn), 60).addTo(map);
  const numbers = paintedLayer((context, view) => paintNumbers(context, view, [...drawn].reverse()), 220).addTo(map);

  const halo = L.circle([0, 0], { stroke: false, fillColor: COLOURS.chosen, fillOpacity: 0.12, interactive: false });
  const dot = L.marker([0, 0], { icon: L.divIcon({ className: "own-position", iconSize: [20, 20] }), zIndexOffset: 1000, keyboard: false });
  map.on("locationfound", ({ latlng, accuracy }) => {
    position = lonLat(latlng);
    halo.setLatLng(latlng).setRadius(accuracy).addTo(map);
    dot.setLatLng(latlng).addTo(map);
    if (follow) map.setView(latlng, Math.max(map.getZoom(), 17));
  });
  map.on("locationerror", () => follow && !position && toast(t("crew.no_position"), "error"));
  map.on("zoomend", () => element.classList.toggle("far", map.getZoom() < LABELS_FROM_ZOOM));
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
      for (const [id, point] of Object.entries(sheet.piles)) pin(point, id.replace(/^.*-/, "")).addTo(pins);
      for (const { action, line } of steps) if (action === "call_out") pin(line[0], "!", { colour: ALERT_COLOUR }).addTo(pins);
      whole = steps.flatMap((step) => step.line);
      fit(whole);
    },
    /** Later lines cover earlier ones, so what is done goes first and the chosen step last. */
    showProgress(steps, chosen) {
      const rank = (step) => (step === chosen ? 2 : step.passed ? 0 : 1);
      drawn = [...steps].reverse().sort((a, b) => rank(a) - rank(b)).map((step) => ({
        line: step.line,
        side: step.side,
        number: (!chosen || step.part === chosen.part) && step.number, // Each trip counts from 1.
        dashed: step.action === "walk",
        width: step === chosen ? 6 : 3.5,
        colour: [COLOURS.done, COLOURS.ahead, COLOURS.chosen][rank(step)],
      }));
      way.redraw();
      numbers.redraw();
      for (const [name, button] of Object.entries(buttons)) button.setAttribute("aria-label", t(`crew.map_${name}`));
    },
    focus: (step) => fit(step.line, { maxZoom: 17, padding: [50, 50] }),
  };
}
