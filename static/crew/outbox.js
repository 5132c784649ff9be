// Ticks, reports and loads. Each is saved on the phone first, and sent until the server has answered.
import { addDays } from "./dates.js";
import { call, dropOtherSheets, known, today } from "./link.js";
import * as storage from "./storage.js";

const BATCH = 1000;
const keyOf = ({ date, kind, id }) => `${date} ${kind} ${id}`;

// Filed under the crew, not the link, so that a replacement link sends what the old one could not.
const boxKey = () => `outbox/${known().lineage_id}/${known().crew.id}`;
const box = () => ({ ticks: {}, reports: {}, loads: {}, ...storage.read(boxKey()) });

/** Reads the box afresh each time, since another tab may have written to it. */
function change(edit) {
  const contents = box();
  edit(contents);
  storage.write(boxKey(), contents);
  if (!storage.isSaved(boxKey())) {
    dropOtherSheets(today());
    storage.write(boxKey(), contents);
  }
}

export const isKept = () => storage.isSaved(boxKey());

/** A test of whether a task of that date is ticked. */
export function doneOn(date) {
  const { ticks } = box();
  return (task) => Boolean(ticks[keyOf({ date, ...task })]?.done);
}

export function waitingCount() {
  const { ticks, reports, loads } = box();
  return Object.values(ticks).filter((tick) => !tick.sent).length + Object.keys({ ...reports, ...loads }).length;
}

export function tick(date, tasks, done) {
  change(({ ticks }) => {
    for (const task of tasks) {
      const key = keyOf({ date, ...task });
      // The later word wins, so this one must be later even if the clock was put back.
      const at = Math.max(Date.now(), ticks[key] ? Date.parse(ticks[key].at) + 1 : 0);
      ticks[key] = { date, ...task, done, at: new Date(at).toISOString(), sent: false };
    }
  });
}

function add(kind, details) {
  const id = [...crypto.getRandomValues(new Uint32Array(4))].map((part) => part.toString(16)).join("-");
  change((contents) => (contents[kind][id] = { ...details, at: new Date().toISOString() }));
}

export const report = (details) => add("reports", details);

export const load = (details) => add("loads", details);

/** Sends what waits. `onRefused` hears why the server will never take something. */
export async function send(onRefused) {
  for (let batch; (batch = Object.values(box().ticks).filter((each) => !each.sent).slice(0, BATCH)).length; ) {
    const { refused } = await call("POST", "/ticks", { body: { ticks: batch.map(({ sent, ...rest }) => rest) } });
    const lost = new Set(refused.map(({ index }) => index));
    change(({ ticks }) => batch.forEach((each, index) => {
      if (ticks[keyOf(each)]?.at !== each.at) return; // Ticked again while this was on its way.
      if (lost.has(index)) delete ticks[keyOf(each)];
      else ticks[keyOf(each)].sent = true;
    }));
    if (refused.length) onRefused(refused[0].detail);
  }
  for (const kind of ["reports", "loads"]) await sendEach(kind, onRefused);
}

async function sendEach(kind, onRefused) {
  for (const [id, body] of Object.entries(box()[kind])) {
    try {
      await call("PUT", `/${kind}/${id}`, { body });
    } catch (error) {
      if (![409, 422].includes(error.status)) throw error;
      onRefused(error.message);
    }
    change((contents) => delete contents[kind][id]);
  }
}

/** Takes in what this crew ticked on other phones. */
export async function receive(date) {
  const answer = await call("GET", "/ticks", { query: { date } });
  const oldest = addDays(today(), -2);
  change(({ ticks }) => {
    for (const theirs of answer.ticks) {
      const ours = ticks[keyOf(theirs)];
      if (!ours || Date.parse(theirs.at) > Date.parse(ours.at)) ticks[keyOf(theirs)] = { ...theirs, sent: true };
    }
    for (const [key, each] of Object.entries(ticks)) if (each.sent && each.date < oldest) delete ticks[key];
  });
}
