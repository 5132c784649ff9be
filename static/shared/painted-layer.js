// A map layer that paints straight onto one canvas. A city's worth of Leaflet paths is too slow.
import { L } from "./leaflet.js";

const MARGIN = 0.15;
const projections = new WeakMap();

const worldX = (lon) => lon / 360 + 0.5;
const worldY = (lat) => 0.5 - Math.asinh(Math.tan((lat * Math.PI) / 180)) / (2 * Math.PI);

/** A line in Web Mercator, where the world is a unit square, with its bounding box. */
function projected(line) {
  let known = projections.get(line);
  if (!known) {
    known = { xy: [], left: 1, top: 1, right: 0, bottom: 0 };
    for (const [lon, lat] of line) {
      const x = worldX(lon), y = worldY(lat);
      known.xy.push(x, y);
      known.left = Math.min(known.left, x);
      known.right = Math.max(known.right, x);
      known.top = Math.min(known.top, y);
      known.bottom = Math.max(known.bottom, y);
    }
    projections.set(line, known);
  }
  return known;
}

/** Turns longitude and latitude into a canvas's pixels. */
class View {
  constructor(map, origin, size) {
    this.zoom = map.getZoom();
    this.scale = 256 * 2 ** this.zoom;
    [this.left, this.top, this.width, this.height] = [origin.x, origin.y, size.x, size.y];
    this.pixelsPerMetre = this.scale / (40_075_017 * Math.cos((map.getCenter().lat * Math.PI) / 180));
  }

  point([lon, lat]) {
    return [worldX(lon) * this.scale - this.left, worldY(lat) * this.scale - this.top];
  }

  holds([x, y]) {
    return x >= 0 && y >= 0 && x <= this.width && y <= this.height;
  }

  sees(line) {
    const box = projected(line), { scale, left, top } = this;
    return box.right * scale >= left && box.left * scale <= left + this.width
      && box.bottom * scale >= top && box.top * scale <= top + this.height;
  }

  pixels(line) {
    const { xy } = projected(line), points = [];
    for (let i = 0; i < xy.length; i += 2) points.push([xy[i] * this.scale - this.left, xy[i + 1] * this.scale - this.top]);
    return points;
  }
}

export function trace(context, points) {
  points.forEach(([x, y], i) => (i ? context.lineTo(x, y) : context.moveTo(x, y)));
}

const PaintedLayer = L.Layer.extend({
  initialize(paint, zIndex) {
    this.paint = paint;
    this.canvas = L.DomUtil.create("canvas", "painted-layer leaflet-zoom-animated");
    this.canvas.style.zIndex = zIndex;
  },
  onAdd() {
    this.getPane().append(this.canvas);
    this.redraw();
  },
  onRemove() {
    this.canvas.remove();
    this.corner = null;
  },
  getEvents() {
    return {
      moveend: this.redraw,
      zoom: () => this.stretch(this._map.getCenter(), this._map.getZoom()),
      zoomanim: ({ center, zoom }) => this.stretch(center, zoom),
    };
  },
  /** Keeps the last picture in place while the map zooms. */
  stretch(center, zoom) {
    if (!this.corner) return;
    const offset = this._map._latLngToNewLayerPoint(this.corner, zoom, center);
    L.DomUtil.setTransform(this.canvas, offset, this._map.getZoomScale(zoom, this.zoom));
  },
  /** Repaints before the next frame, once however often it is called. */
  redraw() {
    this.frame ??= requestAnimationFrame(() => {
      this.frame = null;
      if (this._map && !this._map._animatingZoom) this.repaint(this._map);
    });
    return this;
  },
  repaint(map) {
    const { canvas } = this, ratio = Math.min(devicePixelRatio, 2);
    const size = map.getSize().multiplyBy(1 + 2 * MARGIN).round();
    const corner = map.containerPointToLayerPoint(map.getSize().multiplyBy(-MARGIN)).round();
    [this.corner, this.zoom] = [map.layerPointToLatLng(corner), map.getZoom()];
    L.DomUtil.setPosition(canvas, corner);
    [canvas.width, canvas.height] = [size.x * ratio, size.y * ratio];
    Object.assign(canvas.style, { width: `${size.x}px`, height: `${size.y}px` });
    const context = canvas.getContext("2d");
    context.scale(ratio, ratio);
    context.lineCap = context.lineJoin = "round";
    this.paint(context, new View(map, corner.add(map.getPixelOrigin()), size));
  },
});

/** `paint(context, view)` runs after every move and `redraw()`. Leaflet's own paths are at 100. */
export const paintedLayer = (paint, zIndex = 50) => new PaintedLayer(paint, zIndex);
