// The day on the map: blocks by what happens to them, and the call-outs with their routes.
import { api } from "../shared/api.js";
import { routeLayer } from "../shared/arrows.js";
import { createMap, fitPoints, pin, streetLayer } from "../shared/basemap.js";
import { fill, h } from "../shared/dom.js";
import { showError } from "../shared/feedback.js";
import { t } from "../shared/i18n.js";
import { L, latLng, lonLat } from "../shared/leaflet.js";
import { ALERT_COLOUR, ROUTE_COLOURS } from "../shared/palette.js";

const FATES = { usual: "#8fb8ae", covered: "#0072b2", unswept: "#d55e00" };
const DONE_COLOUR = "#66767c";

const fate = ({ usual, sweeper }) => (sweeper === null ? "unswept" : sweeper === usual ? "usual" : "covered");
const corners = ({ geometry }) => geometry.coordinates.flat(2);

export class DayMap {
  #map; #note; #onPick; #mapId; #features = [];
  #isPicking = false;
  #streets = streetLayer([], { areDistinct: true });
  #blocks = L.layerGroup();
  #callOuts = L.layerGroup();
  #machines = routeLayer();
  #fleet = { machines: [], left: [] };

  constructor(element, onPick) {
    this.#map = createMap(element, { preferCanvas: true });
    this.#onPick = onPick;
    for (const layer of [this.#streets, this.#blocks, this.#machines, this.#callOuts]) layer.addTo(this.#map);
    this.#note = h(".map-note.small");
    L.DomEvent.disableClickPropagation(this.#note);
    Object.assign(L.control({ position: "topleft" }), { onAdd: () => this.#note }).addTo(this.#map);
    this.#map.on("click", ({ latlng }) => this.#picked(latlng));
    element.addEventListener("keydown", (event) => {
      if (event.key === "Escape") this.#setPicking(false);
      if (event.key !== "Enter" || event.target !== element) return;
      event.preventDefault();
      this.#picked(this.#map.getCenter());
    });
  }

  async showBlocks(day, { features }, fleet) {
    [this.#features, this.#fleet] = [features, fleet];
    const kerbs = [
      ...fleet.machines.flatMap(({ passes, colour }) => passes.map((pass) => ({ ...pass, colour, width: 2.5 }))),
      ...fleet.left.map(({ geometry, properties }) => ({ line: geometry.coordinates, side: properties.side, colour: ALERT_COLOUR, width: 3.5 })),
    ];
    this.#machines.setLines(kerbs.map((kerb) => ({ ...kerb, arrows: false })));
    const style = ({ properties }) => ({
      color: FATES[fate(properties)], weight: 1, fillOpacity: fate(properties) === "usual" ? 0.25 : 0.55,
    });
    const label = ({ feature: { properties } }) => h("span", t(`today.block_${fate(properties)}`, properties));
    this.#blocks.clearLayers().addLayer(L.geoJSON(features, { style }).bindTooltip(label, { sticky: true }));
    this.#callOuts.eachLayer((layer) => layer.bringToFront?.());
    if (!this.#isPicking) fill(this.#note, this.#legend());
    if (this.#mapId === day.map_id) return;
    this.#mapId = day.map_id;
    fitPoints(this.#map, [...features.flatMap(corners), ...kerbs.map(({ line }) => line[0])]);
    const streets = (await api.get(`/maps/${day.map_id}/streets`)).features;
    this.#streets.setStreets(streets.map(({ geometry, properties }) => ({ ...properties, line: geometry.coordinates })));
    if (!features.length && !kerbs.length) fitPoints(this.#map, streets.map(({ geometry }) => geometry.coordinates[0]));
  }

  showCallOuts(callOuts) {
    const vehicles = [...new Set(callOuts.map(({ vehicle }) => vehicle).filter(Boolean))].sort();
    this.#callOuts.clearLayers();
    callOuts.forEach(({ at, way, status, vehicle, kind }, index) => {
      const booked = ROUTE_COLOURS[vehicles.indexOf(vehicle) % ROUTE_COLOURS.length];
      const colour = { booked, done: DONE_COLOUR, left_out: ALERT_COLOUR }[status];
      if (status === "booked") this.#callOuts.addLayer(L.polyline(way.map(latLng), { color: colour, weight: 4, interactive: false }));
      this.#callOuts.addLayer(pin(at, String(index + 1), { colour, title: t(`today.kind_${kind}`) }));
    });
  }

  focusBlock(id) {
    this.focusPoints(this.#features.filter(({ properties }) => properties.id === id).flatMap(corners));
  }

  focusPoints(points) {
    fitPoints(this.#map, points, { maxZoom: 17.5 });
    this.#map.getContainer().scrollIntoView({ block: "nearest" });
  }

  /** The next click on the map, or Enter for its middle, is a new call-out's place. */
  pick() {
    this.#setPicking(true);
    this.#map.getContainer().scrollIntoView({ block: "nearest" });
    this.#map.getContainer().focus({ preventScroll: true });
  }

  #picked(place) {
    if (!this.#isPicking) return;
    this.#setPicking(false);
    this.#onPick(lonLat(place.wrap()));
  }

  #setPicking(isPicking) {
    this.#isPicking = isPicking;
    this.#map.getContainer().classList.toggle("picking", isPicking);
    fill(this.#note, isPicking ? this.#pickingHelp() : this.#legend());
  }

  #pickingHelp() {
    const search = h("input.grow", { type: "search", placeholder: t("today.find_street"), "aria-label": t("today.find_street"), required: true });
    const onsubmit = (event) => {
      event.preventDefault();
      this.#findStreet(search.value, found).catch(showError);
    };
    // Leaflet would take the removal of a clicked button for a click on the map.
    const cancel = (event) => [event.stopPropagation(), this.#setPicking(false)];
    const found = h("p", { role: "status" });
    return h("form.stack.tight", { onsubmit },
      h("strong", t("today.pick")),
      h(".row", search, h("button", { type: "button", onclick: cancel }, t("shared.cancel"))),
      found);
  }

  async #findStreet(q, status) {
    const [street] = (await api.get(`/maps/${this.#mapId}/streets/search`, { q, limit: 1 })).features;
    status.textContent = street?.properties.street ?? t("today.no_street");
    if (street) fitPoints(this.#map, street.geometry.coordinates.flat(street.geometry.type === "LineString" ? 0 : 1));
  }

  #legend() {
    const shown = new Set(this.#features.map(({ properties }) => fate(properties)));
    const keys = Object.entries(FATES).filter(([name]) => shown.has(name));
    const hasLeft = this.#fleet.left.length > 0;
    return (keys.length > 1 || hasLeft) && h(".row", [...keys, ...(hasLeft ? [["left", ALERT_COLOUR]] : [])].map(([name, background]) =>
      h("span.key", h("span.swatch", { style: { background } }), t(`today.legend_${name}`))));
  }
}
