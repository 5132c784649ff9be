// Draws the coverage report's map. Names reach the page only as text nodes.

const { L } = /** @type {any} */ (window);
const content = document.getElementById("kerbs")?.textContent ?? "";
const { kerbs, colours, credit } = JSON.parse(content);
const map = L.map("map", { renderer: L.canvas({ tolerance: 3 }), zoomSnap: 0.25, maxZoom: 20 });
map.attributionControl.setPrefix(credit);
const due = kerbs.filter((kerb) => kerb.state !== "not_due");
map.fitBounds((due.length ? due : kerbs).flatMap((kerb) => kerb.line));

/** Beside the centreline, by enough to tell the two sides apart at this zoom. */
function beside({ line, side }) {
  const pixels = Math.max(1, Math.min(6, 1.5 * (map.getZoom() - 14))) * (side === "left" ? 1 : -1);
  const points = line.map((place) => map.project(place));
  return points.map((point, i) => {
    const along = (points[i + 1] ?? point).subtract(points[i - 1] ?? point);
    const scale = pixels / (Math.hypot(along.x, along.y) || 1);
    return map.unproject(point.add([along.y * scale, -along.x * scale]));
  });
}

function about(kerb) {
  const box = L.DomUtil.create("div", "about");
  for (const text of kerb.about) L.DomUtil.create("div", "", box).textContent = text;
  return box;
}

const drawn = [...kerbs.filter((kerb) => kerb.state === "not_due"), ...due].map((kerb) => {
  const style = { color: colours[kerb.state], dashArray: kerb.state === "uncertain" ? "4 4" : null };
  return [kerb, L.polyline([], { ...style, lineCap: "butt" }).bindPopup(() => about(kerb))];
});

function redraw() {
  const weight = Math.max(2, Math.min(5, map.getZoom() - 13));
  for (const [kerb, line] of drawn) line.setLatLngs(beside(kerb)).setStyle({ weight });
}

redraw();
for (const [, line] of drawn) line.addTo(map);
map.on("zoomend", redraw);
