import { fitPoints } from "../../shared/basemap.js";

/** Shows all the points, clear of the controls along the top of the map. */
export function showPoints(map, points, maxZoom = 18) {
  const margin = map.getSize().y < 450 ? 14 : 36, controls = map.getContainer().closest(".stage") ? 48 : 0;
  fitPoints(map, points, { maxZoom, paddingTopLeft: [margin, margin + controls], paddingBottomRight: [margin, margin + 10] });
}
