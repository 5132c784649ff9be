// The ways to start: a file, the sample town, or a place fetched from OpenStreetMap.
import { api } from "../../shared/api.js";
import { h } from "../../shared/dom.js";
import { action, toast } from "../../shared/feedback.js";
import { t } from "../../shared/i18n.js";
import { previewTable } from "../../shared/table-preview.js";
import { icon } from "../icons.js";
import { go } from "../router.js";
import { session } from "../session.js";
import { button, field, fileButton, loading, note, tabs } from "../widgets.js";

/** Small enough for the sample town to need several machines, tips and refills. */
const SAMPLE_BY_MACHINE = { streets: { service: "machine" }, machine: { shift_minutes: 200, break_minutes: 15, hopper_m3: 2, water_litres: 600 } };
const EDGES = ["west", "south", "east", "north"];
const GIS_NAME = /(?<!\.osm|\.pbf)\.(geojson\w?|json|gpkg|shp|fgb|km[lz]|zip)(\.(gz|bz2|xz))?$/i;

/** The new map. Null if its preview is cancelled, or if it is over the limit: browsers hide the server's reason. */
export async function uploadMap(file) {
  if (file.size > session.max_upload_mb * 1e6) {
    toast(t("home.too_large", { name: file.name, limit: session.max_upload_mb }), "error");
    return null;
  }
  if (!GIS_NAME.test(file.name)) return api.upload("/maps", file);
  try {
    const form = await previewTable("/maps/preview", file, {}, { isLayer: true });
    return form && api.post("/maps", form);
  } catch (error) {
    if (error.problem?.code !== "centrelines.not_centrelines") throw error;
    return api.upload("/maps", file);
  }
}

export async function startDraft(map, content) {
  const name = map.name.replace(/(\.(osm|pbf|xml|json|geojson|gpkg|shp|gz|bz2|zip))+$/i, "") || map.name;
  const draft = await api.post("/drafts", { name, map_id: map.id, content });
  go(`/drafts/${draft.id}/review`);
}

export function dropZone(signal) {
  const status = h("div");
  async function take(file) {
    status.replaceChildren(loading(t("home.uploading", { name: file.name })));
    const map = await uploadMap(file).finally(() => status.replaceChildren());
    if (map) await startDraft(map);
  }
  const zone = h(".drop-zone.stack", icon("upload"), h("h2", t("home.drop")), note(t("home.formats")),
    fileButton(t("home.choose"), take, { look: ".primary.large", name: "map" }), status);
  const takeDropped = action(({ dataTransfer }) => dataTransfer.files[0] && take(dataTransfer.files[0]));
  // On the whole window, because a file dropped beside the zone would replace the page.
  for (const type of ["dragover", "dragleave", "drop"]) {
    window.addEventListener(type, (event) => {
      event.preventDefault();
      zone.classList.toggle("over", type === "dragover");
      if (type === "drop") takeDropped(event);
    }, { signal });
  }
  return zone;
}

export function sampleCard() {
  async function planAtOnce(settings) {
    const map = await api.post("/maps/sample");
    go(`/plans/${(await api.post("/plans", { map_id: map.id, settings, effort: "quick" })).id}`);
  }
  const stepByStep = async () => startDraft(await api.post("/maps/sample"), { effort: "quick" });
  return h("section.card.stack", h("h2", t("home.sample_title")), h("p.muted", t("home.sample_help")),
    h(".row", button(t("home.sample"), () => planAtOnce({}), { symbol: "play" }),
      button(t("home.sample_machine"), () => planAtOnce(SAMPLE_BY_MACHINE), { symbol: "play" }), button(t("home.sample_steps"), stepByStep, { look: ".quiet" })));
}

export function fetchCard() {
  const card = h("section.card.stack");
  if (!session.can_fetch_maps) {
    const link = h("a", { href: "https://www.openstreetmap.org/export", target: "_blank", rel: "noopener" }, t("home.export_link"));
    card.append(h("h2", t("home.no_file")), h("p.muted", t("home.export_help")), link);
    return card;
  }
  const onsubmit = action(async ({ target }) => {
    const given = new FormData(target);
    const area = given.has("place") ? { place: given.get("place") } : { bbox: EDGES.map((edge) => Number(given.get(edge))) };
    await startDraft(await api.post("/maps/fetch", area));
  });
  const degrees = (edge, index) => {
    const max = index % 2 ? 90 : 180;
    return field(t(`home.${edge}`), h("input", { name: edge, type: "number", step: "any", min: -max, max, required: true, placeholder: t("home.degrees") }));
  };
  function draw(way) {
    const fields = way === "box" ? h(".columns.small-columns", EDGES.map(degrees))
      : field(t("home.place"), h("input", { name: "place", required: true, maxlength: 200 }));
    const choose = (other) => draw(other).querySelector("input").focus();
    card.replaceChildren(h("h2", t("home.fetch_title")),
      tabs(t("home.fetch_title"), ["place", "box"].map((name) => [name, t(`home.by_${name}`)]), way, choose),
      h("form.stack", { onsubmit }, fields, h(".row", h("button", icon("download"), t("home.fetch")))));
    return card;
  }
  return draw("place");
}
