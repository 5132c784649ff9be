// The buttons with which a crew records its route, and a driver logs a load at the tip.
import { h } from "../shared/dom.js";
import { ask, toast } from "../shared/feedback.js";
import { addMessages, setUnits, shownAmount, t } from "../shared/i18n.js";
import messages from "./gps-messages.js";
import * as link from "./link.js";
import * as outbox from "./outbox.js";
import * as recorder from "./recorder.js";

addMessages(messages);
const MOST_OF_A_LOAD = 100;

async function askForLoad() {
  const amount = (unit) => h("label.field.grow", h("span", t(`load.${unit}`)),
    h("input", { type: "number", name: unit, min: 0.01, max: MOST_OF_A_LOAD, step: "any", inputmode: "decimal" }));
  const answer = await ask(t("load.log"), [h("p", t("load.help")), h(".row", amount("m3"), amount("t"))], t("load.save"));
  const metric = (unit) => Number(answer[unit]) / shownAmount(1, unit) || null;
  return answer && { m3: metric("m3"), tonnes: metric("t") };
}

/** `onNews` hears when there is something to send. */
export function crewTools(onNews) {
  const sheet = () => link.known() && link.storedSheet(link.today());
  const record = h("button.grow.record", { onclick: () => recorder.toggle(link.today()) });
  const load = h("button.grow", { onclick: logLoad });
  const element = h(".row.tools", record, load);

  async function logLoad() {
    setUnits(sheet().units);
    const amounts = await askForLoad();
    if (!amounts) return;
    outbox.load({ ...amounts, date: link.today() });
    toast(t("load.saved"));
    onNews();
  }

  function draw() {
    const isWorking = sheet()?.status === "work", isOn = recorder.isRecording();
    record.hidden = !isOn && !(isWorking && recorder.shiftOn(link.today()));
    record.textContent = t(isOn ? "record.stop" : "record.start");
    record.classList.toggle("on", isOn);
    load.hidden = !isWorking || sheet().crew.kind === "sweeper";
    load.textContent = t("load.log");
    element.hidden = record.hidden && load.hidden;
  }

  recorder.whenChanged(() => {
    draw();
    if (!recorder.isRecording()) onNews();
  });
  document.addEventListener("visibilitychange", () => document.hidden || recorder.resume());
  recorder.resume();
  return { element, draw };
}
