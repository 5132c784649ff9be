// The layout of steps 2 to 6: a side panel and a large map.
import { pin } from "../../shared/basemap.js";
import { h } from "../../shared/dom.js";
import { t } from "../../shared/i18n.js";
import { ALERT_COLOUR } from "../../shared/palette.js";
import { icon } from "../icons.js";
import { dropdown, iconButton, longList, rowButton } from "../widgets.js";
import { showPoints } from "./fit.js";
import { corners } from "./geometry.js";
import { streetSearch } from "./search.js";
import { Tools } from "./tools.js";
import { tileSwitch, townMap } from "./town-map.js";

/** Where the map was left, so that going from step to step does not move it. */
let lastView = null;

export class Workspace {
  body = h(".panel-body.stack");
  footer = h(".panel-footer.stack.tight");
  controls = h(".row");
  layers = h(".stack.tight");
  legend = h(".legend");

  /** `viewKey` is the same for pages that should share the map's position. */
  constructor({ show, signal }, heading, { mapId, bounds, viewKey }) {
    const canvas = h(".map"), stage = h(".stage", canvas, h(".crosshair", h("span", t("map.keyboard"))), this.legend);
    show(h(".workspace", h("section.panel", this.body, this.footer), stage), heading);
    const map = (this.map = townMap(canvas, mapId, bounds, signal));
    if (lastView?.viewKey === viewKey) map.setView(lastView.centre, lastView.zoom, { animate: false });
    map.on("moveend", () => (lastView = { viewKey, centre: map.getCenter(), zoom: map.getZoom() }));
    this.tools = new Tools(map, signal);
    stage.append(h(".over-map",
      h(".map-controls", streetSearch(map, mapId, signal), this.controls,
        dropdown([icon("layers"), h("span.wide-only", t("map.layers"))], [this.layers, tileSwitch(map)], { "aria-label": t("map.layers") }),
        iconButton("fit", t("map.fit"), () => showPoints(map, corners(bounds)), { look: "" })),
      this.tools.bar));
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
  }
}
