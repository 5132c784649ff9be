// What a click on the map does. One tool is in hand at a time; Enter clicks at the map's centre.
import { fill, h } from "../../shared/dom.js";
import { t } from "../../shared/i18n.js";
import { L, latLng, lonLat } from "../../shared/leaflet.js";
import { button } from "../widgets.js";

const SKETCH = { color: "#1a5fd0", weight: 2.5, dashArray: "6 6", fillOpacity: 0.1, interactive: false };

/**
 * A tool is { name, hint, onClick(point), buttons?, start?(), stop?() }.
 * With none in hand, clicks go to `onClick`. `onChange` is called when the tool changes.
 */
export class Tools {
  current = null;
  onClick = () => {};
  onChange = () => {};
  bar = h(".tool-bar", { role: "status" });

  constructor(map, signal) {
    this.map = map;
    const click = (place) => (this.current ?? this).onClick?.(lonLat(place));
    map.on("click", ({ latlng }) => click(latlng));
    map.getContainer().addEventListener("keydown", (event) => {
      if (event.key !== "Enter" || event.target !== event.currentTarget) return;
      event.preventDefault(); // Or the same key would press the button that the click focuses.
      click(map.getCenter());
    });
    // Leaflet focuses the map on a click, which browsers may take for keyboard focus.
    for (const type of ["keydown", "pointerdown"]) {
      window.addEventListener(type, () => map.getContainer().classList.toggle("by-keyboard", type === "keydown"), { signal, capture: true });
    }
    window.addEventListener("keydown", ({ key }) => key === "Escape" && this.current && this.take(null), { signal });
  }

  take(tool) {
    this.current?.stop?.();
    this.current = tool;
    tool?.start?.();
    const container = this.map.getContainer();
    container.classList.toggle("aiming", Boolean(tool));
    tool ? this.map.doubleClickZoom.disable() : this.map.doubleClickZoom.enable();
    this.say(tool?.hint);
    this.onChange();
    if (tool) container.focus();
  }

  say(hint) {
    const close = button(t("shared.close"), () => this.take(null), { look: ".quiet" });
    fill(this.bar, hint && [h("p.grow", hint), this.current.buttons, close]);
  }

  /** A button that takes up the tool that `make` returns, or puts it down. */
  button(name, label, symbol, make) {
    const isInHand = this.current?.name === name;
    return button(label, () => this.take(isInHand ? null : { name, ...make() }), { symbol, "aria-pressed": isInHand });
  }
}

/** One click, after which the tool is put down. */
export const pointTool = (tools, hint, onPoint) => ({
  hint,
  onClick(point) {
    tools.take(null);
    return onPoint(point);
  },
});

/** Corner by corner, until Finish or a second click on the first or last corner. */
export function polygonTool(tools, hint, onPolygon) {
  const { map } = tools, points = [], sketch = L.polygon([], SKETCH), dots = L.layerGroup();
  const draw = (...more) => sketch.setLatLngs([...points.map(latLng), ...more]);
  const follow = ({ latlng }) => draw(latlng);
  const finish = () => {
    tools.take(null);
    return onPolygon(points);
  };
  const finisher = button(t("map.finish"), finish, { look: ".primary", disabled: true });
  const pixels = (point) => map.project(latLng(point));
  return {
    hint,
    buttons: finisher,
    start: () => map.addLayer(sketch).addLayer(dots).on("mousemove", follow),
    stop: () => map.removeLayer(sketch).removeLayer(dots).off("mousemove", follow),
    onClick(point) {
      const repeats = points.length && [points[0], points.at(-1)].some((end) => pixels(end).distanceTo(pixels(point)) < 9);
      if (repeats) return points.length >= 3 && finish();
      points.push(point);
      dots.addLayer(L.circleMarker(latLng(point), { ...SKETCH, radius: 4, dashArray: null, fillOpacity: 1 }));
      finisher.disabled = points.length < 3;
      draw();
    },
  };
}

/** A loop drawn in one stroke with the mouse or a finger. */
export function lassoTool(tools, hint, onLoop) {
  const { map } = tools, container = map.getContainer(), sketch = L.polygon([], SKETCH), listening = new AbortController();
  let points = null;
  const on = (target, type, handler) => target.addEventListener(type, handler, { signal: listening.signal });
  return {
    hint,
    start() {
      map.addLayer(sketch).dragging.disable();
      container.style.touchAction = "none";
      on(container, "pointerdown", (event) => (points = event.target.closest(".leaflet-control") ? null : [map.mouseEventToLatLng(event)]));
      on(window, "pointermove", (event) => points?.push(map.mouseEventToLatLng(event)) && sketch.setLatLngs(points));
      on(window, "pointerup", () => {
        // After the click that ends the stroke, which must not reach the map as one of its own.
        if (points?.length >= 3) setTimeout(onLoop, 0, points.map(lonLat));
        points = null;
        sketch.setLatLngs([]);
      });
    },
    stop() {
      listening.abort();
      container.style.touchAction = "";
      map.removeLayer(sketch).dragging.enable();
    },
  };
}
