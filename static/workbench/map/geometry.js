// Plane geometry on [x, y] pairs: pixels, or longitude and latitude over a town's small extent.
import { latLng } from "../../shared/leaflet.js";

/** The polygons of a GeoJSON Polygon or MultiPolygon. */
export const polygonsOf = ({ type, coordinates }) => (type === "Polygon" ? [coordinates] : coordinates);

export function ringHolds(ring, [x, y]) {
  let inside = false;
  for (let i = 0, j = ring.length - 1; i < ring.length; j = i++) {
    const [xi, yi] = ring[i], [xj, yj] = ring[j];
    if (yi > y !== yj > y && x < ((xj - xi) * (y - yi)) / (yj - yi) + xi) inside = !inside;
  }
  return inside;
}

export const ringsHold = (rings, point) => rings.filter((ring) => ringHolds(ring, point)).length % 2 === 1;

/** West, south, east, north. */
export function boundsOf(points) {
  const box = [Infinity, Infinity, -Infinity, -Infinity];
  for (const [x, y] of points) {
    [box[0], box[1], box[2], box[3]] = [Math.min(box[0], x), Math.min(box[1], y), Math.max(box[2], x), Math.max(box[3], y)];
  }
  return box;
}

/** Of a box across the antimeridian, the western part. */
export const corners = ([west, south, east, north]) => [[west, south], [west > east ? 180 : east, north]];
export const boxesTouch = (a, b, gap = 0) => a[0] - gap <= b[2] && b[0] - gap <= a[2] && a[1] - gap <= b[3] && b[1] - gap <= a[3];
export const between = (a, b, share = 0.5) => [a[0] + (b[0] - a[0]) * share, a[1] + (b[1] - a[1]) * share];

export function distanceToLine(point, line) {
  let least = Infinity;
  for (let i = 1; i < line.length; i++) {
    const [ax, ay] = line[i - 1], dx = line[i][0] - ax, dy = line[i][1] - ay;
    const share = Math.max(0, Math.min(1, ((point[0] - ax) * dx + (point[1] - ay) * dy) / (dx * dx + dy * dy || 1)));
    least = Math.min(least, Math.hypot(ax + dx * share - point[0], ay + dy * share - point[1]));
  }
  return least;
}

/** The item with the least `distance(item)`, if that is within `limit`. */
export function nearest(items, distance, limit = Infinity) {
  let best = null;
  for (const item of items) {
    const found = distance(item);
    if (found <= limit) [best, limit] = [item, found];
  }
  return best;
}

/** The line from its start to `share` of its length. */
export function lineUpTo(line, share) {
  const hops = line.slice(1).map((point, i) => latLng(point).distanceTo(latLng(line[i])));
  let left = share * hops.reduce((sum, hop) => sum + hop, 0);
  for (const [i, hop] of hops.entries()) {
    if (left <= hop) return [...line.slice(0, i + 1), between(line[i], line[i + 1], hop ? left / hop : 0)];
    left -= hop;
  }
  return line;
}

export const middleOf = (line) => lineUpTo(line, 0.5).at(-1);

/** A point for a label: the middle of the widest stretch that lies inside, on a few level lines. */
export function labelPoint(rings) {
  const [, south, , north] = boundsOf(rings.flat());
  let best = { score: -1, point: rings[0][0] };
  for (const share of [0.47, 0.3, 0.7]) {
    const y = south + (north - south) * share;
    const crossings = rings.flatMap((ring) => ring.slice(1).flatMap(([x1, y1], i) => {
      const [x0, y0] = ring[i];
      return y0 > y !== y1 > y ? [x0 + ((x1 - x0) * (y - y0)) / (y1 - y0)] : [];
    })).sort((a, b) => a - b);
    for (let i = 1; i < crossings.length; i += 2) {
      const score = (crossings[i] - crossings[i - 1]) * (1 - Math.abs(share - 0.5));
      if (score > best.score) best = { score, point: [(crossings[i] + crossings[i - 1]) / 2, y] };
    }
  }
  return best.point;
}

/** Turns longitude and latitude into the map's pixels, for measuring a click's distance. */
export const pixelOn = (map) => (point) => {
  const { x, y } = map.project(latLng(point));
  return [x, y];
};

/** The nearest of `items` whose `line` passes within `pixels` of a point on the map. */
export function lineAt(map, items, point, pixels, shift = (points) => points) {
  const pixel = pixelOn(map), spot = pixel(point), degrees = (2 * pixels * 360) / 256 / 2 ** map.getZoom();
  const near = items.filter(({ line }) => boxesTouch(boundsOf(line), [...point, ...point], degrees));
  return nearest(near, (item) => distanceToLine(spot, shift(item.line.map(pixel), item)), pixels);
}

/** A polygon feature's properties with its `rings`, `box` and a `centre` for a label. */
export function areaOf({ properties, geometry }) {
  const rings = polygonsOf(geometry).flat();
  let centre = properties.label_at;
  return {
    ...properties, rings, box: boundsOf(rings.flat()),
    get centre() {
      return (centre ??= labelPoint(rings));
    },
  };
}

export const areaAt = (areas, point) => areas.find(({ box, rings }) => boxesTouch(box, [...point, ...point]) && ringsHold(rings, point));
