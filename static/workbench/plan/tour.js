// The selected crew's route on the map: numbered, with arrows, and played from start to end.
import { beside, kerbOffset, paintLines } from "../../shared/arrows.js";
import { h } from "../../shared/dom.js";
import { t } from "../../shared/i18n.js";
import { paintedLayer } from "../../shared/painted-layer.js";
import { PILE_COLOUR } from "../../shared/palette.js";
import { showPoints } from "../map/fit.js";
import { lineUpTo } from "../map/geometry.js";
import { labeller, paintDot } from "../map/paint.js";
import { button, note, refill, rowButton } from "../widgets.js";

const SECONDS_PER_PART = 0.8;
const TRAVELLED = "#1b2a2f";
const TRAVELLED_IDLE = "#d55e00";
/** With more parts than this, their numbers would hide the route unless they keep apart. */
const CROWDED_PARTS = 60;
const BELOW_A_PIN = 26;

export class Tour {
  parts = [];
  #travelled = 0;
  #frame = null;

  constructor({ workspace: { map }, signal }) {
    this.map = map;
    this.route = paintedLayer((context, view) => this.#paintRoute(context, view), 70).addTo(map);
    this.trail = paintedLayer((context, view) => this.#paintTrail(context, view), 80).addTo(map);
    this.numbers = paintedLayer((context, view) => this.#paintNumbers(context, view), 230).addTo(map);
    signal.addEventListener("abort", () => cancelAnimationFrame(this.#frame));
  }

  /** Draws the parts, and returns the player and the list for the panel. */
  show(parts, colour) {
    cancelAnimationFrame(this.#frame);
    [this.#frame, this.#travelled, this.parts, this.colour] = [null, 0, parts, colour];
    for (const layer of [this.route, this.trail, this.numbers]) layer.redraw();
    let metres = 0;
    this.starts = parts.map((part) => (metres += part.metres) - part.metres);
    this.total = metres;
    this.playButton = h("span");
    this.slider = h("input.grow", { type: "range", min: 0, max: Math.ceil(metres), value: 0, "aria-label": t("tour.position"), oninput: ({ target }) => this.#moveTo(Number(target.value)) });
    this.caption = h("p.small.caption");
    this.rows = parts.map((part, index) => h("li", rowButton(() => this.#visit(index), h("span.ordinal", String(index + 1)), h("span.grow", part.title, note(part.note)))));
    this.#drawPlayButton();
    return [h(".player", h(".row", this.playButton, this.slider), this.caption), h("ol.list.itinerary", this.rows)];
  }

  fit() {
    showPoints(this.map, this.parts.flatMap(({ lines }) => lines.flatMap(({ line }) => line)), 17.5);
  }

  #visit(index) {
    this.#moveTo(this.starts[index] + this.parts[index].metres, index);
    this.map.panInside(this.parts[index].mark.toReversed(), { padding: [80, 80] });
  }

  #moveTo(metres, index = this.starts.findLastIndex((start) => start <= metres)) {
    this.#travelled = this.slider.value = Math.min(metres, this.total);
    this.rows.forEach((row, other) => row.toggleAttribute("data-current", other === index));
    this.caption.textContent = `${index + 1}. ${this.parts[index].title}`;
    this.slider.setAttribute("aria-valuetext", this.caption.textContent);
    this.trail.redraw();
  }

  #drawPlayButton() {
    const name = this.#frame ? "pause" : "play";
    refill(this.playButton, button(t(`tour.${name}`), () => (this.#frame ? this.#pause() : this.#play()), { look: ".primary", symbol: name }));
  }

  #pause() {
    this.#frame = cancelAnimationFrame(this.#frame) ?? null;
    this.#drawPlayButton();
  }

  #play() {
    const metresPerMs = this.total / (1000 * Math.min(60, this.parts.length * SECONDS_PER_PART));
    let last = performance.now();
    if (this.#travelled >= this.total) this.#travelled = 0;
    const advance = () => {
      this.#moveTo(this.#travelled + (performance.now() - last) * metresPerMs);
      last = performance.now();
      if (this.#travelled < this.total) this.#frame = requestAnimationFrame(advance);
      else this.#pause();
    };
    this.#frame = requestAnimationFrame(advance);
    this.#drawPlayButton();
  }

  #paintRoute(context, view) {
    const lines = this.parts.flatMap((part) => part.lines);
    paintLines(context, view, lines.map((each) => ({ ...each, colour: "#fff", width: 7, dashed: false, arrows: false })));
    paintLines(context, view, lines.map((each) => ({ ...each, colour: this.colour })));
  }

  #paintTrail(context, view) {
    const done = [];
    let left = this.#travelled;
    for (const each of this.parts.flatMap((part) => part.lines)) {
      if (left <= 0) break;
      done.push({ ...each, line: left < each.metres ? lineUpTo(each.line, left / each.metres) : each.line, colour: each.dashed ? TRAVELLED_IDLE : TRAVELLED, width: 5, arrows: false });
      left -= each.metres;
    }
    if (!done.length) return;
    paintLines(context, view, done);
    const { line, side, dashed } = done.at(-1), spot = beside(view.pixels(line), side, kerbOffset(view)).at(-1);
    paintDot(context, spot, 12, TRAVELLED);
    paintDot(context, spot, 8, dashed ? "#fff" : "#ffd400");
  }

  #paintNumbers(context, view) {
    const label = labeller(context, view, this.parts.length > CROWDED_PARTS && view.zoom < 17 ? 45 : 0);
    for (const { halt, mark } of this.parts) if (halt) label(halt, view.point(mark).with(1, view.point(mark)[1] + BELOW_A_PIN), { ground: PILE_COLOUR, ink: "#fff" });
    for (const pile of this.parts.map((part) => part.pile).filter(Boolean)) label(pile.id, view.point(pile.point), { ground: PILE_COLOUR, ink: "#fff" });
    this.parts.forEach(({ mark, lines }, index) => {
      const { line, side } = lines.reduce((a, b) => (b.metres > a.metres ? b : a));
      // Beside the kerb, so that the street's other side has room for its own number.
      const [x, y] = view.point(mark), ends = [view.point(line[0]), view.point(line.at(-1))], [moved] = beside(ends, side, kerbOffset(view) + 13);
      label(String(index + 1), [x + moved[0] - ends[0][0], y + moved[1] - ends[0][1]], { edge: this.colour });
    });
  }
}
