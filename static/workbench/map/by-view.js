// Loads the detail for what is on screen, and again when the map moves beyond it.
import { latestOnly } from "../waiting.js";

const FULL_DETAIL_ZOOM = 17;

/** Features as flat objects, with a line's points as `line`. */
export const flatten = ({ properties, geometry }) => ({ ...properties, line: geometry.coordinates });

/**
 * Calls `load({ bbox, zoom }, signal)` whenever `isWanted()` and the view has left what is loaded.
 * Returns a function that loads again whatever the view.
 */
export function followView(map, pageSignal, load, isWanted = () => true) {
  let loaded = null;
  const zoomNow = () => Math.min(Math.round(map.getZoom()), FULL_DETAIL_ZOOM);
  const reload = latestOnly(async (signal) => {
    loaded = null;
    if (!isWanted()) return;
    const bounds = map.getBounds().pad(0.35), zoom = zoomNow();
    const bbox = [bounds.getWest(), bounds.getSouth(), bounds.getEast(), bounds.getNorth()].map((edge) => edge.toFixed(5)).join();
    await load({ bbox, zoom }, signal);
    loaded = { bounds, zoom };
  }, pageSignal, 40);
  map.on("moveend", () => (loaded?.zoom === zoomNow() && loaded.bounds.contains(map.getBounds())) || reload());
  reload();
  return reload;
}
