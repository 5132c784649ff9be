// The town's swept kerbs in the colours that a panel gives them, with pins on top.
import { beside, kerbOffset } from "../shared/arrows.js";
import { createMap, fitPoints, streetLayer } from "../shared/basemap.js";
import { h } from "../shared/dom.js";
import { L } from "../shared/leaflet.js";
import { paintedLayer, trace } from "../shared/painted-layer.js";

const CLICK_PIXELS = 14;

export function kerbMap(element) {
  const map = createMap(element);
  const streets = streetLayer().addTo(map);
  const [pins, overlay] = [L.layerGroup().addTo(map), L.layerGroup().addTo(map)];
  let shownPlan = null, kerbs = [], look = { styleOf: () => null }, lastView = null;
  const pixelsOf = (view, kerb) => beside(view.pixels(kerb.line), kerb.side, kerbOffset(view) * (view.zoom < 15 ? 0.5 : 1));

  const layer = paintedLayer((context, view) => {
    lastView = view;
    const paths = new Map();
    for (const kerb of kerbs) {
      const style = view.sees(kerb.line) && look.styleOf(kerb);
      if (!style) continue;
      if (!paths.has(style)) paths.set(style, new Path2D());
      trace(paths.get(style), pixelsOf(view, kerb));
    }
    const scale = Math.min(1, Math.max(0.4, (view.zoom - 12) / 4));
    for (const [{ colour, width }, path] of paths) Object.assign(context, { strokeStyle: colour, lineWidth: width * scale }).stroke(path);
  }, 60).addTo(map);

  map.on("click", ({ latlng }) => {
    if (!lastView || !look.describe) return;
    const clicked = L.point(lastView.point([latlng.lng, latlng.lat]));
    let nearest = null, least = CLICK_PIXELS;
    for (const kerb of kerbs.filter(({ line }) => lastView.sees(line))) {
      const points = pixelsOf(lastView, kerb).map((point) => L.point(point));
      const gap = Math.min(...points.slice(1).map((point, i) => L.LineUtil.pointToSegmentDistance(clicked, points[i], point)));
      if (gap < least) [nearest, least] = [kerb, gap];
    }
    if (nearest) map.openPopup(h("div", look.describe(nearest)), latlng);
  });

  return {
    showTown(planId, given) {
      kerbs = given;
      if (planId === shownPlan) return;
      streets.setStreets(kerbs);
      if (!shownPlan) fitPoints(map, kerbs.map(({ line }) => line[0]));
      shownPlan = planId;
    },
    /** `styleOf(kerb)` gives a shared { colour, width } or null; `describe(kerb)` a popup's content. */
    show({ styleOf, describe, markers = [] }) {
      look = { styleOf, describe };
      layer.redraw();
      pins.clearLayers();
      for (const marker of markers) marker.addTo(pins);
    },
    /** Leaflet layers that stay until the next call. */
    overlay(layers) {
      overlay.clearLayers();
      for (const each of layers) each.addTo(overlay);
    },
    focus(points) {
      fitPoints(map, points, { maxZoom: 17 });
      element.scrollIntoView({ block: "nearest" });
    },
  };
}
