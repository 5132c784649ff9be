// The layout of steps 2 to 6: a side panel and a large map.
import { pin } from "../../shared/basemap.js";
import { h } from "../../shared/dom.js";
import { t } from "../../shared/i18n.js";
import { lonLat } from "../../shared/leaflet.js";
import { ALERT_COLOUR } from "../../shared/palette.js";
import { icon } from "../icons.js";
import { currentRoute, rememberInAddress } from "../router.js";
import { button, dropdown, iconButton, longList, rowButton } from "../widgets.js";
import { showPoints } from "./fit.js";
import { corners } from "./geometry.js";
import { streetSearch } from "./search.js";
import { Tools } from "./tools.js";
import { tileSwitch, townMap } from "./town-map.js";

/** Where the map was left, so that going from step to step does not move it. */
let lastView = null;

/** Keeps the map's position in the address, as `at`: longitude, latitude and zoom. */
function keepView(map, viewKey, given, signal) {
  const [lon, lat, zoom] = (given ?? (lastView?.viewKey === viewKey ? lastView.at : "")).split(",").map(Number);
  if (Number.isFinite(lon + lat + zoom)) map.setView([lat, lon], zoom, { animate: false });
  const { path } = currentRoute();
  const remember = () => {
    if (signal.aborted || currentRoute().path !== path) return;
    lastView = { viewKey, at: [...lonLat(map.getCenter()), Number(map.getZoom().toFixed(2))].join() };
    rememberInAddress({ at: lastView.at });
  };
  map.on("moveend", remember);
  remember();
}

export class Workspace {
  body = h(".panel-body.stack");
  footer = h(".panel-footer.stack.tight");
  controls = h(".row");
  layers = h(".stack.tight");
  legend = h(".legend");

  /** `viewKey` is the same for pages that should share the map's position. `focus` are points to open on. */
  constructor({ show, signal, query }, heading, { mapId, bounds, viewKey, focus = [] }) {
    const canvas = h(".map"), stage = h(".stage", canvas, h(".crosshair", h("span", t("map.keyboard"))), this.legend);
    const skip = button(t("map.skip"), () => canvas.focus(), { look: ".skip" });
    const grip = h("button.grip", { "aria-label": t("map.larger"), "aria-pressed": false, onclick: () => (grip.ariaPressed = grip.ariaPressed !== "true") });
    show(h(".workspace", h("section.panel", grip, skip, this.body, this.footer), stage), heading);
    const map = (this.map = townMap(canvas, mapId, bounds, signal));
    showPoints(map, focus);
    keepView(map, viewKey, query.get("at"), signal);
    this.tools = new Tools(map, signal);
    stage.append(h(".over-map",
      h(".map-controls", streetSearch(map, mapId, signal), this.controls,
        dropdown([icon("layers"), h("span.wide-only", t("map.layers"))], [this.layers, tileSwitch(map)], { "aria-label": t("map.layers") }),
        iconButton("fit", t("map.fit"), () => showPoints(map, corners(bounds)), { look: "" })),
      this.tools.bar));
  }

  /** Shows the card for what was chosen on the map. Someone at the keyboard is taken to it. */
  reveal(card) {
    card?.scrollIntoView({ block: "nearest" });
    if (this.map.getContainer().matches(".by-keyboard")) card?.querySelector(".target:enabled, button:not(.quiet), input")?.focus();
  }

  /** Warnings or map problems. Those that have a place zoom to it. */
  noticeList(notices) {
    return longList(notices, ({ text, location, osm }) => {
      const words = h("span.grow.small", text);
      const link = /^(node|way|relation)\/[1-9]/.test(osm ?? "")
        && h("a.small.whole", { href: `https://www.openstreetmap.org/${osm}`, target: "_blank", rel: "noopener", title: t("map.open_osm") }, "OSM");
      return [location ? rowButton(() => this.#pointAt(location), icon("pin"), words) : words, link];
    }, 10);
  }

  #marker = null;

  #pointAt(location) {
    this.#marker?.remove();
    this.#marker = pin(location, "!", { colour: ALERT_COLOUR, interactive: false }).addTo(this.map);
    showPoints(this.map, [location], 17.5);
    this.body.addEventListener("pointerdown", () => this.#marker.remove(), { once: true });
  }
}
