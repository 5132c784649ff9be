// The list of directions, kept in step with the map.
import { fill, h } from "../shared/dom.js";
import { language, setUnits, t } from "../shared/i18n.js";
import { icon } from "./icons.js";
import { crewMap } from "./map.js";
import { doneOn } from "./outbox.js";

/** A position can miss a short step, or two. */
const STEPS_SKIPPED = 3;

/** An order for the brooms stands out from the rest. */
function wordsOf({ text, brooms }) {
  const words = text[language()].replace(/(\d) ((?:k?m|ft|mi|min)\b)/g, "$1\u00a0$2"), order = brooms && t(`crew.brooms_${brooms}`);
  return order && words.includes(order) ? words.split(order).map((rest, i) => [i > 0 && h(`strong.brooms.${brooms}`, order), rest]) : words;
}

export function stepList(element, mapElement, onTick) {
  const map = crewMap(mapElement, (isOn) => {
    if (!chosen || isOn(chosen)) return;
    const after = steps.indexOf(chosen) + 1, reached = steps.slice(after, after + STEPS_SKIPPED).find(isOn);
    if (reached) choose(reached, { scroll: true, focus: false });
  });
  let sheet = null, steps = [], chosen = null;

  function choose(step, { scroll = false, focus = true } = {}) {
    chosen = step;
    refresh();
    if (step && focus) map.focus(step);
    // On the next frame, when the rest of the page has taken its room.
    if (step && scroll) requestAnimationFrame(() => step.row.scrollIntoView({ block: "center" }));
  }

  function toggle(step) {
    const done = !step.done;
    onTick(sheet.date, step.tasks, done);
    choose((done && steps[steps.indexOf(step) + 1]) || step, { scroll: true });
  }

  function row(step, canTick) {
    const tickable = step.tasks.length > 0;
    const label = t("crew.tick", { n: String(step.number) });
    step.button = tickable && canTick ? h("button.tick", { "aria-label": label, onclick: () => toggle(step) }, icon("tick")) : null;
    return (step.row = h(`li.step.${step.action}${tickable ? ".task" : ""}`,
      h("button.words", { onclick: () => choose(step) }, h("span.place", step.number), h("span", wordsOf(step))),
      step.button));
  }

  /** Shows the ticks as they now stand. */
  function refresh() {
    if (!sheet) return;
    const isDone = doneOn(sheet.date);
    // A step with nothing to tick is behind the crew once the work that it leads to is done.
    let passed = steps.some((step) => step.tasks.length) && steps.every((step) => step.tasks.every(isDone));
    for (const step of [...steps].reverse()) {
      step.done = step.tasks.length > 0 && step.tasks.every(isDone);
      step.passed = passed = step.tasks.length ? step.done : passed;
      step.row.classList.toggle("done", step.passed);
      step.row.classList.toggle("chosen", step === chosen);
      step.button?.setAttribute("aria-pressed", step.done);
    }
    map.showProgress(steps, chosen);
  }

  return {
    refresh,
    position: map.position,
    chosen: () => chosen,
    tally: () => ({ done: steps.filter((step) => step.done).length, all: steps.filter((step) => step.tasks.length).length }),
    show(given, canTick) {
      sheet = given;
      setUnits(sheet.units);
      const parts = sheet.parts.map((part) => ({ ...part, steps: part.steps.map((step, i) => ({ ...step, number: i + 1, part: part.id })) }));
      steps = parts.flatMap((part) => part.steps);
      fill(element, parts.map((part) => [h("h2", part.title[language()]), h("ol", part.steps.map((step) => row(step, canTick)))]));
      element.scrollTop = 0;
      mapElement.hidden = false;
      map.showSheet(sheet, steps);
      refresh();
      choose(steps.find((step) => !step.passed), { scroll: true, focus: canTick });
    },
    showMessage(message) {
      [sheet, steps, chosen, mapElement.hidden] = [null, [], null, true];
      fill(element, h("p.idle", message));
    },
  };
}
