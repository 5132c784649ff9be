// Kerbs on their own side of the street, coloured as the draft's rules would leave them.
import { api } from "../../shared/api.js";
import { beside, kerbOffset, paintLines } from "../../shared/arrows.js";
import { fill, h } from "../../shared/dom.js";
import { t } from "../../shared/i18n.js";
import { paintedLayer, trace } from "../../shared/painted-layer.js";
import { ALERT_COLOUR } from "../../shared/palette.js";
import { flatten, followView } from "../map/by-view.js";
import { between, lineAt, middleOf, pixelOn, ringHolds } from "../map/geometry.js";
import { check, loading, swatch } from "../widgets.js";
import { getAt } from "./paths.js";

const COLOURS = {
  none: "#a3adb0",
  manual_daily: "#0072b2", manual_three_a_week: "#56b4e9", manual_alternate: "#009e73", manual_twice_a_week: "#117733",
  manual_weekly: "#e69f00", manual_fortnightly: "#999933", manual_monthly: "#5f5a1c",
  machine_daily: "#882255", machine_three_a_week: "#aa4499", machine_alternate: "#cc79a7", machine_twice_a_week: "#332288",
  machine_weekly: "#d55e00", machine_fortnightly: "#8a3b00", machine_monthly: "#3d1f2f",
};
const CLICK_PIXELS = 16;

const lookOf = ({ service, frequency }) => (service === "none" ? service : `${service}_${frequency}`);

export const dutyName = ({ service, frequency }) => [t(`service.${service}`), frequency && t(`frequency.${frequency}`).toLowerCase()].filter(Boolean).join(", ");

/** A kerb stops at the corner, short of the middle of the junction. */
function shortened(points, pixels) {
  if (!pixels || Math.hypot(points[0][0] - points.at(-1)[0], points[0][1] - points.at(-1)[1]) < 5 * pixels) return points;
  const moved = (end, next) => between(end, next, Math.min(0.4, pixels / Math.hypot(next[0] - end[0], next[1] - end[1])));
  return [moved(points[0], points[1]), ...points.slice(1, -1), moved(points.at(-1), points.at(-2))];
}

/** Only the settings that bear on kerbs, so that a half-typed number elsewhere does no harm. */
function requestFor({ settings, value }) {
  const { streets, rules, closures, openings, calendar, odd_sides, display, banned_turns: turns } = settings;
  const frequencies = (tables) => ({ frequencies: { default: getAt(tables, ["frequencies", "default"]) } });
  const zones = Object.entries(settings.zones ?? {}).filter(([, tables]) => tables.frequencies?.default);
  const ownFrequencies = Object.fromEntries(zones.map(([name, tables]) => [name, frequencies(tables)]));
  return {
    settings: { streets, rules, closures, openings, calendar, odd_sides, display, banned_turns: turns, ...frequencies(settings), zones: ownFrequencies },
    zones: value.zones?.features.length ? value.zones : null,
  };
}

/** Fires "load" when the server has answered, and "select" when `selected` changes. */
export class KerbLayer extends EventTarget {
  kerbs = [];
  selected = new Map();
  answer = null;
  #hidden = new Set();

  constructor({ workspace, draft, map, signal, onChange }) {
    super();
    this.map = workspace.map;
    this.layer = paintedLayer((context, view) => this.#paint(context, view), 40).addTo(this.map);
    fill(workspace.legend, loading(t("review.loading_kerbs")));
    const reload = followView(this.map, signal, async (query, loadSignal) => {
      this.answer = await api.post(`/maps/${map.id}/kerbs`, requestFor(draft), { query, signal: loadSignal });
      this.kerbs = this.answer.features.map(flatten);
      for (const kerb of this.kerbs) if (this.selected.has(kerb.id)) this.selected.set(kerb.id, kerb);
      fill(workspace.legend, this.#legend());
      this.#announce("load");
    });
    let asked = JSON.stringify(requestFor(draft));
    onChange(() => asked === (asked = JSON.stringify(requestFor(draft))) || reload());
    workspace.layers.append(...["manual", "machine", "none"].map((service) => check(t(`service.${service}`), {
      checked: true,
      onchange: ({ target }) => {
        target.checked ? this.#hidden.delete(service) : this.#hidden.add(service);
        this.layer.redraw();
      },
    })));
  }

  get #shown() {
    return this.kerbs.filter(({ service }) => !this.#hidden.has(service));
  }

  #legend() {
    if (this.answer.too_many) return h("p", t("review.zoom_for_kerbs"));
    const examples = new Map(this.kerbs.map((kerb) => [lookOf(kerb), kerb]));
    const looks = Object.keys(COLOURS).filter((look) => examples.has(look));
    return looks.map((look) => h("p", swatch(COLOURS[look]), dutyName(examples.get(look))));
  }

  at(point) {
    return lineAt(this.map, this.#shown, point, CLICK_PIXELS + this.#offset, (points, { side }) => beside(points, side, this.#offset));
  }

  within(loop) {
    const pixel = pixelOn(this.map), ring = loop.map(pixel);
    const middle = ({ line, side }) => beside([line[0], middleOf(line), line.at(-1)].map(pixel), side, this.#offset)[1];
    return this.#shown.filter((kerb) => ringHolds(ring, middle(kerb)));
  }

  select(kerbs) {
    this.selected = new Map(kerbs.map((kerb) => [kerb.id, kerb]));
    this.#announce("select");
  }

  #announce(type) {
    this.layer.redraw();
    this.dispatchEvent(new Event(type));
  }

  #offset = 0;

  #paint(context, view) {
    this.#offset = view.zoom < 15 ? 1.2 : kerbOffset(view);
    const width = Math.min(5, Math.max(1.3, 3 * view.pixelsPerMetre));
    const corner = view.zoom < 15 ? 0 : this.#offset;
    const stroke = (kerbs, strokeStyle, lineWidth) => {
      context.beginPath();
      for (const { line, side } of kerbs) if (view.sees(line)) trace(context, beside(shortened(view.pixels(line), corner), side, this.#offset));
      Object.assign(context, { strokeStyle, lineWidth, lineCap: "butt" }).stroke();
    };
    stroke(this.selected.values(), "#1b2a2f", width + 6);
    stroke(this.selected.values(), "#fff", width + 2);
    const groups = Map.groupBy(this.#shown, lookOf);
    for (const [look, colour] of Object.entries(COLOURS)) {
      const kerbs = groups.get(look) ?? [];
      stroke(kerbs, colour, look === "none" ? width * 0.6 : width);
      stroke(kerbs.filter(({ effort }) => effort > 1), colour, width * 1.9);
    }
    context.lineCap = "round";
    const closed = this.answer?.closed ?? [];
    paintLines(context, view, closed.map(({ coordinates }) => ({ line: coordinates, colour: ALERT_COLOUR, width: width + 2, dashed: true, arrows: false })));
  }
}
