// Handles on a zone's corners: drag to move, drag a middle one to add, double-click to remove.
import { t } from "../../shared/i18n.js";
import { L, latLng, lonLat } from "../../shared/leaflet.js";
import { between, polygonsOf } from "../map/geometry.js";

const MOST_HANDLES = 400;
const ARROWS = { ArrowLeft: [-8, 0], ArrowRight: [8, 0], ArrowUp: [0, -8], ArrowDown: [0, 8] };

export function reshapeTool(map, draft, index) {
  const handles = L.layerGroup(), guide = L.polyline([], { color: "#1a5fd0", weight: 2, interactive: false });
  let focused = null;

  /** Replaces `removed` corners of a ring from `position` on with `added`. */
  function splice(ring, position, removed, ...added) {
    const zone = draft.zones[index], corners = ring.slice(0, -1).toSpliced(position, removed, ...added);
    if (corners.length < 3) return;
    const coordinates = polygonsOf(zone.geometry).map((rings) => rings.map((each) => (each === ring ? [...corners, corners[0]] : each)));
    const features = draft.zones.with(index, { ...zone, geometry: { type: "MultiPolygon", coordinates } });
    draft.change({ zones: { type: "FeatureCollection", features } });
  }

  function addHandle({ ring, position, point, isCorner }, key) {
    const icon = L.divIcon({ className: isCorner ? "handle" : "handle middle", iconSize: [18, 18] });
    const handle = L.marker(latLng(point), { icon, draggable: true, autoPanOnFocus: false, title: t(isCorner ? "zones.corner" : "zones.new_corner") });
    const moveTo = (place) => splice(ring, isCorner ? position : position + 1, Number(isCorner), lonLat(place));
    const remove = () => isCorner && splice(ring, position, 1);
    const before = isCorner ? ring.at(position ? position - 1 : -2) : ring[position];
    handle.on("drag", () => guide.setLatLngs([latLng(before), handle.getLatLng(), latLng(ring[position + 1])]));
    handle.on("dragend", () => moveTo(handle.getLatLng())).on("dblclick", remove).addTo(handles);
    handle.getElement().addEventListener("keydown", (event) => {
      if (!ARROWS[event.key] && event.key !== "Delete") return;
      event.preventDefault();
      focused = key + (isCorner ? 0 : 1);
      ARROWS[event.key] ? moveTo(map.unproject(map.project(latLng(point)).add(ARROWS[event.key]))) : remove();
    });
    if (key === focused) handle.getElement().focus({ preventScroll: true });
  }

  function draw() {
    handles.clearLayers();
    guide.setLatLngs([]);
    const rings = draft.zones[index] ? polygonsOf(draft.zones[index].geometry).flat() : [];
    const spots = rings.flatMap((ring) => ring.slice(0, -1).flatMap((point, position) => [
      { ring, position, point, isCorner: true },
      { ring, position, point: between(point, ring[position + 1]), isCorner: false },
    ]));
    const bounds = map.getBounds();
    spots.filter(({ point }) => bounds.contains(latLng(point))).slice(0, MOST_HANDLES).forEach(addHandle);
    focused = null;
  }

  return {
    name: "reshape",
    hint: t("zones.reshape_hint"),
    start() {
      map.addLayer(handles).addLayer(guide).on("moveend", draw);
      draft.addEventListener("change", draw);
      draw();
    },
    stop() {
      map.removeLayer(handles).removeLayer(guide).off("moveend", draw);
      draft.removeEventListener("change", draw);
    },
  };
}
