// A map of one town: its streets, and background tiles where the operator has set some up.
import { api } from "../../shared/api.js";
import { createMap, streetLayer } from "../../shared/basemap.js";
import { h } from "../../shared/dom.js";
import { t } from "../../shared/i18n.js";
import { L } from "../../shared/leaflet.js";
import { session } from "../session.js";
import { keep, recall } from "../storage.js";
import { check } from "../widgets.js";
import { flatten, followView } from "./by-view.js";
import { showPoints } from "./fit.js";
import { corners } from "./geometry.js";

/** Asks for next to nothing, so that the server unpacks a city's streets while the page does other work. */
export function prepareStreets(mapId, signal) {
  // The map's own request reports any failure.
  api.get(`/maps/${mapId}/streets`, { bbox: "0,0,0.001,0.001" }, { signal }).catch(() => {});
}

/** `element` must be on the page. `bounds` is west, south, east, north. Street names keep off the `points` of a "marks" event. */
export function townMap(element, mapId, bounds, signal) {
  // Leaflet's zoom animation ends on a timer, which fails if the page has gone by then.
  const map = createMap(element, { zoomAnimation: false, zoomSnap: 0.1, wheelPxPerZoomLevel: 90 });
  showPoints(map, corners(bounds));
  const streets = streetLayer([], { areDistinct: true }).addTo(map);
  map.on("marks", ({ points }) => streets.keepNamesOff(points));
  followView(map, signal, async (view, loading) => {
    const { features } = await api.get(`/maps/${mapId}/streets`, view, { signal: loading });
    streets.setStreets(features.map(flatten));
  });
  signal.addEventListener("abort", () => map.remove());
  return map;
}

export function tileSwitch(map) {
  if (!session.tile_url) return null;
  const credit = session.tile_attribution.includes("OpenStreetMap contributors") ? "" : h("span", session.tile_attribution).outerHTML;
  const tiles = L.tileLayer(session.tile_url, { attribution: credit, maxNativeZoom: 19, maxZoom: 20, opacity: 0.7 });
  const showTiles = (isOn) => {
    keep("tiles", isOn);
    isOn ? tiles.addTo(map) : tiles.remove();
  };
  showTiles(Boolean(recall("tiles")));
  return check(t("map.tiles"), { checked: map.hasLayer(tiles), onchange: ({ target }) => showTiles(target.checked) });
}
