// What the planner has put on the map: zones, places, closures, reopenings and banned turns.
import { paintLines } from "../../shared/arrows.js";
import { pin } from "../../shared/basemap.js";
import { t } from "../../shared/i18n.js";
import { L, lonLat } from "../../shared/leaflet.js";
import { paintedLayer } from "../../shared/painted-layer.js";
import { ALERT_COLOUR } from "../../shared/palette.js";
import { areaOf } from "../map/geometry.js";
import { paintArea, paintZones } from "../map/paint.js";
import { placePin, placesIn } from "../map/places.js";
import { mayPlan } from "../session.js";

const SIGNS = [["closures", "–", ALERT_COLOUR], ["openings", "✓", "#1a7f37"], ["banned_turns", "✕", ALERT_COLOUR]];

function movePlace(draft, place, at) {
  if (place.path) draft.set(place.path, at);
  else draft.set(place.list, draft.get(...place.list).with(place.index, place.kind === "base" ? { name: place.name, at } : at));
}

/** What lies in no zone will not be planned. */
function fadeOutside(context, view, zones) {
  Object.assign(context, { fillStyle: "rgb(255 255 255 / 55%)" }).fillRect(0, 0, view.width, view.height);
  context.globalCompositeOperation = "destination-out";
  for (const { rings } of zones) paintArea(context, view, rings, { fill: "#000" });
  context.globalCompositeOperation = "source-over";
}

export function drawMarks({ workspace: { map }, draft, onChange }) {
  const pins = L.layerGroup().addTo(map);
  let zones;
  const lines = paintedLayer((context, view) => {
    if (zones.length) fadeOutside(context, view, zones);
    paintZones(context, view, zones);
    paintLines(context, view, draft.list("banned_turns").map((turn) => ({ line: [turn.coming_from, turn.at, turn.going_to], colour: ALERT_COLOUR })));
  }, 220);

  function draw() {
    zones = draft.zones.map(areaOf);
    lines.redraw();
    pins.clearLayers();
    for (const place of placesIn(draft.settings)) {
      pins.addLayer(placePin(place, { draggable: mayPlan() }).on("dragend", ({ target }) => movePlace(draft, place, lonLat(target.getLatLng()))));
    }
    for (const [name, sign, colour] of SIGNS) {
      for (const { at } of draft.list(name)) if (at) pins.addLayer(pin(at, sign, { colour, title: t(`traffic.${name}`) }));
    }
  }
  onChange(draw);
  draw();
  lines.addTo(map);
}
