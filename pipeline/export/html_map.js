// Fills the layers of the stand-alone map. Names reach the page only as text nodes or on a canvas.

const KERB_OFFSET_METRES = 4;

function unpack(numbers) {
  const points = [];
  for (let i = 0, lat = 0, lng = 0; i < numbers.length; i += 2) {
    lat += numbers[i];
    lng += numbers[i + 1];
    points.push(L.latLng(lat / 1e6, lng / 1e6));
  }
  return points;
}

function onSide(points, side) {
  if (!side) return points;
  const shift = ((side === "left" ? 1 : -1) * KERB_OFFSET_METRES) / 111320;
  const squeeze = Math.cos((points[0].lat * Math.PI) / 180);
  return points.map((point, i) => {
    const [from, to] = [points[i - 1] ?? point, points[i + 1] ?? point];
    const angle = Math.atan2(to.lat - from.lat, (to.lng - from.lng) * squeeze);
    return L.latLng(point.lat + shift * Math.cos(angle), point.lng - (shift * Math.sin(angle)) / squeeze);
  });
}

function textLines(lines) {
  const box = L.DomUtil.create("div", "lines");
  for (const line of lines) L.DomUtil.create("div", "", box).textContent = line;
  return box;
}

// Street names, beat names, and arrows on the chosen line, drawn afresh for each view.
function addMarks(map, streets, beatNames) {
  const canvas = L.DomUtil.create("canvas", "marks", map.getPane("mapPane"));
  const pen = canvas.getContext("2d");
  let arrowed = [];

  function eachSegment(lines, shortest, draw) {
    const view = map.getBounds().pad(0.2);
    for (const { points, name } of lines) {
      for (let i = 1; i < points.length; i++) {
        if (!view.contains(points[i]) && !view.contains(points[i - 1])) continue;
        const [a, b] = [points[i - 1], points[i]].map((p) => map.latLngToContainerPoint(p));
        if (a.distanceTo(b) < shortest) continue;
        draw(a.add(b).divideBy(2), Math.atan2(b.y - a.y, b.x - a.x), name);
      }
    }
  }

  function write(text, at, angle) {
    pen.save();
    pen.translate(at.x, at.y);
    pen.rotate(angle);
    pen.strokeText(text, 0, 0);
    pen.fillText(text, 0, 0);
    pen.restore();
  }

  function redraw() {
    const [size, ratio] = [map.getSize(), devicePixelRatio];
    L.DomUtil.setPosition(canvas, map.containerPointToLayerPoint([0, 0]));
    Object.assign(canvas, { width: size.x * ratio, height: size.y * ratio, hidden: false });
    Object.assign(canvas.style, { width: `${size.x}px`, height: `${size.y}px` });
    pen.scale(ratio, ratio);
    Object.assign(pen, { textAlign: "center", textBaseline: "middle", lineJoin: "round" });
    Object.assign(pen, { strokeStyle: "#fff", fillStyle: "#222", lineWidth: 3 });
    pen.font = "bold 14px system-ui";
    if (map.getZoom() >= 14) {
      for (const { id, at } of beatNames()) write(id, map.latLngToContainerPoint(at), 0);
    }
    eachSegment(arrowed, 18, (at, angle) => write("➤", at, angle));
    if (map.getZoom() < 16) return;
    pen.font = "12px system-ui";
    const placed = [];
    eachSegment(streets, 20, (at, angle, name) => {
      const reach = pen.measureText(name).width / 2;
      const clear = (other) => at.distanceTo(other.at) > (other.name === name ? 400 : reach + other.reach);
      if (!placed.every(clear)) return;
      placed.push({ at, name, reach });
      write(name, at, Math.atan(Math.tan(angle)));
    });
  }

  map.on("zoomstart", () => (canvas.hidden = true));
  map.on("moveend resize overlayadd overlayremove", redraw);
  return (lines) => {
    arrowed = lines.map((points) => ({ points }));
    redraw();
  };
}

function drawPlan(map, layers) {
  const plan = JSON.parse(document.getElementById("plan").textContent);
  const streets = plan.streets.map(([name, line]) => ({ name, points: unpack(line) }));
  const beatNames = [];
  const bounds = L.latLngBounds([]);
  map.setMaxZoom(20);
  L.control.scale({ metric: !plan.miles, imperial: plan.miles }).addTo(map);
  map.attributionControl.addAttribution(plan.credit);
  const heading = L.control({ position: "bottomleft" });
  heading.onAdd = () => textLines([plan.title, plan.figures, plan.hint]);
  heading.addTo(map).getContainer().classList.add("heading");

  map.createPane("streets").style.zIndex = 300;
  const base = L.polyline(streets.map((street) => street.points), {
    color: "#b9b5ab", weight: 2, interactive: false, renderer: L.canvas({ pane: "streets" }),
  }).addTo(map);
  const named = streets.filter((street) => street.name);
  const showArrows = addMarks(map, named, () => (layers.beats && map.hasLayer(layers.beats) ? beatNames : []));
  const explain = (layer, about, lines) =>
    layer.bindPopup(() => textLines(about)).on("click", () => showArrows(lines));

  for (const beat of plan.beats) {
    const steps = beat.steps.map(([side, line]) => onSide(unpack(line), side));
    const area = L.polygon(beat.shape.map((polygon) => polygon.map(unpack)), {
      color: beat.colour, stroke: false, fillOpacity: 0.3,
    });
    const walk = L.polyline(steps, { color: beat.colour, weight: 2 });
    explain(area, beat.about, steps).addTo(layers.beats);
    explain(walk, beat.about, steps).addTo(layers.walks);
    beatNames.push({ id: beat.id, at: area.getBounds().getCenter() });
    bounds.extend(area.getBounds());
  }
  for (const [reason, lines] of groupUnswept(plan.unswept)) {
    explain(L.polyline(lines, { color: "#555", weight: 2, dashArray: "2 5" }), [reason], []).addTo(layers.unswept);
  }
  for (const { about, line } of plan.trucks) {
    const points = unpack(line);
    L.polyline(points, { color: "#fff", weight: 6, interactive: false }).addTo(layers.trucks);
    explain(L.polyline(points, { color: "#111", weight: 3 }), about, [points]).addTo(layers.trucks);
    bounds.extend(L.latLngBounds(points));
  }
  for (const { about, colour, ...trip } of plan.machines) {
    for (const [name, style] of [["sweeping", { weight: 3 }], ["driving", { weight: 2, dashArray: "2 6" }]]) {
      const lines = trip[name].map(unpack);
      if (!lines.length) continue;
      const drawn = L.polyline(lines, { color: colour, ...style });
      explain(drawn, about, lines).addTo(layers[name]);
      bounds.extend(drawn.getBounds());
    }
  }
  for (const [reason, lines] of groupUnswept(plan.left)) {
    explain(L.polyline(lines, { color: "#c00", weight: 3, dashArray: "2 5" }), [reason], []).addTo(layers.left);
  }
  for (const [about, at] of plan.halts) {
    const style = { radius: 7, color: "#fff", weight: 2, fillOpacity: 1, fillColor: "#222" };
    L.circleMarker(unpack(at)[0], style).bindPopup(() => textLines(about)).addTo(layers.halts);
  }
  for (const pile of plan.piles) {
    const style = { radius: 4, color: "#fff", weight: 1, fillOpacity: 1, fillColor: pile.stranded ? "#c00" : "#222" };
    L.circleMarker(unpack(pile.at)[0], style).bindPopup(() => textLines(pile.about)).addTo(layers.piles);
  }
  const view = bounds.isValid() ? bounds : base.getBounds();
  if (view.isValid()) map.fitBounds(view, { animate: false });
}

function groupUnswept(kerbs) {
  const byReason = new Map();
  for (const [reason, side, line] of kerbs) {
    if (!byReason.has(reason)) byReason.set(reason, []);
    byReason.get(reason).push(onSide(unpack(line), side));
  }
  return byReason;
}
