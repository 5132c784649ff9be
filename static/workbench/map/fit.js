import { fitPoints } from "../../shared/basemap.js";

/** Shows all the points, clear of the controls along the top of the map. */
export function showPoints(map, points, maxZoom = 18) {
  const margin = map.getSize().y < 450 ? 10 : 36;
  fitPoints(map, points, { maxZoom, paddingTopLeft: [margin, margin + 48], paddingBottomRight: [margin, margin + 10] });
}
