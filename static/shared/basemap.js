// The map, and a base map drawn from the streets themselves, so that it needs no tiles.
import { h } from "./dom.js";
import { t, usesUsUnits } from "./i18n.js";
import { L, latLng } from "./leaflet.js";
import { paintedLayer, trace } from "./painted-layer.js";
import { namedChains, paintStreetNames } from "./street-names.js";

const NAMES_FROM_ZOOM = 15;
const ROADS = [
  { classes: /^(service|pedestrian|track)/, metres: 4, least: 0.5, colour: "#fafaf7" },
  { classes: /^(?!service|pedestrian|track|motorway|trunk|primary|secondary)/, metres: 9, least: 1, colour: "#ffffff" },
  { classes: /^(motorway|trunk|primary|secondary)/, metres: 11, least: 2, colour: "#fdf6dd" },
];

export function createMap(element, { zoomPosition = "bottomright", ...options } = {}) {
  const map = L.map(element, { zoomControl: false, minZoom: 2, maxZoom: 20, zoomSnap: 0.25, ...options });
  element.setAttribute("role", "application");
  element.setAttribute("aria-label", t("shared.map"));
  const credit = h("a", { href: "https://www.openstreetmap.org/copyright", target: "_blank", rel: "noopener" }, t("shared.credit"));
  map.attributionControl.setPrefix(credit.outerHTML);
  L.control.zoom({ position: zoomPosition, zoomInTitle: t("shared.zoom_in"), zoomOutTitle: t("shared.zoom_out") }).addTo(map);
  let scale = null;
  const drawScale = () => {
    scale?.remove();
    scale = L.control.scale({ metric: !usesUsUnits(), imperial: usesUsUnits() }).addTo(map);
  };
  drawScale();
  window.addEventListener("sweepplan:units", drawScale);
  map.on("unload", () => window.removeEventListener("sweepplan:units", drawScale));
  const resizes = new ResizeObserver(() => map.invalidateSize());
  resizes.observe(element);
  map.on("unload", () => resizes.disconnect());
  return map.setView([20, 0], 2);
}

/** Shows all of `points`, each [longitude, latitude]. */
export function fitPoints(map, points, options = {}) {
  if (!points.length) return;
  map.invalidateSize().fitBounds(L.latLngBounds(points.map(latLng)), { padding: [30, 30], maxZoom: 18, animate: false, ...options });
}

/** A round marker with a short label. Leaflet reads strings as HTML, so it is given elements. */
export function pin(point, label, { colour, title, ...options } = {}) {
  const html = h("span", { style: { background: colour ?? "" } }, label);
  const icon = L.divIcon({ className: "pin", html, iconSize: [26, 26] });
  const marker = L.marker(latLng(point), { icon, keyboard: false, ...options });
  return title ? marker.bindTooltip(h("span", title), { direction: "top", offset: [0, -12] }) : marker;
}

function paintRoads(context, view, roads) {
  const paths = roads.map(({ lines, metres, least, colour }) => {
    const path = new Path2D();
    for (const line of lines) if (view.sees(line)) trace(path, view.pixels(line));
    return { path, colour, width: Math.max(least, metres * view.pixelsPerMetre) };
  });
  if (view.zoom < 14) {
    // Hairlines are drawn several times faster than wide strokes, which tells on a whole city.
    Object.assign(context, { lineCap: "butt", lineJoin: "bevel", lineWidth: 1 / devicePixelRatio });
    paths.forEach(({ path }, rank) => {
      context.strokeStyle = ["#d9ddd6", "#c3c9c2", "#9fa8a2"][rank];
      context.stroke(path);
    });
    return;
  }
  for (const casing of [true, false]) {
    for (const { path, colour, width } of paths) {
      context.strokeStyle = casing ? "#cdd2cb" : colour;
      context.lineWidth = width + (casing ? 1.5 : 0);
      context.stroke(path);
    }
  }
}

/** Both kerbs of a street share its line, which needs drawing once. */
function distinct(streets) {
  const key = ({ line }) => line.map(String).sort().join();
  return [...new Map(streets.map((street) => [key(street), street])).values()];
}

/**
 * Streets under everything else and their names above the routes. Each street is
 * { line, street, highway }, so a plan's kerbs will do. Change them with `setStreets`.
 */
export function streetLayer(streets = [], { areDistinct = false } = {}) {
  let roads, chains, shown, marks = [];
  const ground = paintedLayer((context, view) => paintRoads(context, view, roads), 10);
  const names = paintedLayer((context, view) => {
    if (view.zoom >= NAMES_FROM_ZOOM) paintStreetNames(context, view, (chains ??= namedChains(shown)), marks);
  }, 210);
  const layer = L.layerGroup([ground, names]);
  layer.setStreets = (given) => {
    shown = areDistinct ? given : distinct(given);
    roads = ROADS.map((road) => ({ ...road, lines: shown.filter(({ highway }) => road.classes.test(highway ?? "")).map(({ line }) => line) }));
    chains = null;
    ground.redraw();
    names.redraw();
    return layer;
  };
  layer.keepNamesOff = (points) => {
    marks = points;
    names.redraw();
  };
  return layer.setStreets(streets);
}
