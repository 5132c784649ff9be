// The panel of step 6: publishing, files to print or open elsewhere, and the crews' links.
import { api, url } from "../../shared/api.js";
import { h } from "../../shared/dom.js";
import { ask } from "../../shared/feedback.js";
import { dateTime, language, number, t } from "../../shared/i18n.js";
import { icon } from "../icons.js";
import { redrawPage } from "../router.js";
import { mayPlan } from "../session.js";
import { button, copyable, field, heading, longList, note, section, select } from "../widgets.js";
import { crewName } from "./detail.js";
import { unsavedEdits } from "./edits.js";
import { dayOptions } from "./map-controls.js";
import { newerVersionNotice, versionLine } from "./versions.js";

const FORMATS = ["pdf", "xlsx", "html", "residents", "geojson", "gpkg", "shp", "kml", "gpx", "csv", "osm"];
const LETTER_REGIONS = ["US", "CA", "MX", "CO", "CL", "VE", "GT", "CR", "PA", "DO", "PH"];

function publishCard({ plan }, live) {
  const publish = async () => {
    if (!(await ask(t("publish.confirm", plan), h("p", t("publish.confirm_help")), t("publish.go")))) return;
    await api.post(`/plans/${plan.id}/publish`);
    redrawPage();
  };
  if (live?.id === plan.id) return h("p.notice", { role: "status" }, t("publish.live", { name: plan.published_by, date: dateTime(plan.published_at) }));
  if (plan.published_at) return h("p.notice.warning", t("publish.replaced", live));
  return h(".card.stack", h("p", live ? t("publish.will_replace", live) : t("publish.not_yet")),
    mayPlan() && button(t("publish.button"), publish, { look: ".primary.large" }));
}

function downloads({ plan, model }) {
  const link = h("a.button", { download: true }, icon("download"), t("publish.download"));
  const option = (kind, value, label) => [JSON.stringify({ [kind]: value }), label];
  const parts = [
    ["{}", t("publish.whole")],
    ...(model.zones.length > 1 ? model.zones.map(({ name }) => option("zone", name, name)) : []),
    ...model.beats.map((beat) => option("beat", beat.id, crewName(beat))),
    ...model.vehicles.map((vehicle) => option("truck", vehicle.id, crewName(vehicle))),
  ];
  const usualPaper = LETTER_REGIONS.includes(navigator.language.split("-").at(-1)) ? "letter" : "a4";
  const paper = field(t("publish.paper"), select([["a4", "A4"], ["letter", t("publish.letter")]], { name: "paper", value: usualPaper }));
  const points = field(t("publish.points"), select([["", t("publish.all_points")], ...[10000, 500, 250].map((most) => [most, number(most)])], { name: "max_points" }));
  const day = field(t("result.day"), select(dayOptions(), { name: "day" }));

  function update() {
    const { format, part, max_points: mostPoints } = Object.fromEntries(new FormData(form)), { beat, truck, zone } = JSON.parse(part);
    // Only the days on which that part is worked, or the file would be empty.
    const crews = [...model.beats, ...model.vehicles].filter((crew) => (beat || truck ? crew.id === (beat ?? truck) : !zone || crew.zone === zone));
    for (const each of form.elements.day.options) each.disabled = each.value && !crews.some(({ days }) => days.includes(Number(each.value)));
    if (form.elements.day.selectedOptions[0].disabled) form.elements.day.value = "";
    paper.hidden = format !== "pdf";
    points.hidden = format !== "gpx";
    link.href = url(`/plans/${plan.id}/export/${format}`, { beat, truck, zone, day: form.elements.day.value, paper: form.elements.paper.value, max_points: points.hidden ? null : mostPoints, language: language() });
  }
  const form = h("form.stack", { onchange: update },
    field(t("publish.format"), select(FORMATS.map((format) => [format, t(`format.${format}`)]), { name: "format" })),
    h(".columns.small-columns", field(t("publish.part"), select(parts, { name: "part" })), day, paper, points),
    h(".row", link), note(t("publish.download_help")));
  update();
  return section("publish.downloads", form, { open: true });
}

async function crewLinks({ plan, signal }) {
  const { items } = await api.get(`/plans/${plan.id}/links`, {}, { signal });
  const row = ({ crew, kind, name, url: address }) => {
    const label = [t(`crew.${kind}`, { id: crew }), name].filter(Boolean).join(" · ");
    if (!address) return [h("span.grow", label), h("span.badge", t("publish.revoked"))];
    const code = h("img.qr", { src: url(`/plans/${plan.id}/links/${encodeURIComponent(crew)}/qr.svg`), alt: t("publish.qr_of", { name: label }), loading: "lazy" });
    return h("details.grow.crew-link", h("summary", label),
      h(".stack.tight", code, copyable(t("publish.link_of", { name: label }), address), h("a", { href: address, target: "_blank", rel: "noopener" }, t("publish.open_link"))));
  };
  const isLocal = items.some(({ url: address }) => address && ["localhost", "127.0.0.1", "[::1]"].includes(new URL(address).hostname));
  return section("publish.links", [
    note(t("publish.links_help")), isLocal && h("p.notice.warning.small", t("publish.local_links")), longList(items, row, 12),
    h("a", { href: `/static/foreman/?plan=${plan.id}#links` }, t("publish.manage_links")),
  ], { open: true });
}

export async function publishPanel(context) {
  const { workspace, plan, versions } = context;
  const live = versions.filter((each) => each.published_at).sort((a, b) => new Date(b.published_at) - new Date(a.published_at))[0];
  const page = (name) => h(".stack.tight", h("a.strong", { href: `/static/${name}/?plan=${live.id}` }, t(`publish.${name}`)), note(t(`publish.${name}_help`)));
  const sections = h("div", downloads(context), live && section("publish.daily", [page("foreman"), page("today")], { open: true }));
  const unsaved = unsavedEdits(plan).length > 0 && h("p.notice.warning", t("publish.unsaved"), " ", h("a", { href: `#/plans/${plan.id}/adjust` }, t("result.adjust")));
  workspace.body.append(h(".stack", h(".stack.tight", heading(t("publish.title")), versionLine(plan)), newerVersionNotice(context), unsaved, publishCard(context, live), sections));
  if (live && mayPlan()) sections.firstChild.after(await crewLinks(context));
}
