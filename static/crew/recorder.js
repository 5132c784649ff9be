// Records the phone's position: only once the crew has agreed, and only during that day's shift.
import { ask, toast } from "../shared/feedback.js";
import { h } from "../shared/dom.js";
import { t } from "../shared/i18n.js";
import { timeIn } from "./dates.js";
import { call, known } from "./link.js";
import * as storage from "./storage.js";

const [EVERY_MS, WORST_METRES, BATCH] = [4500, 50, 2000];
const keyFor = (what) => `${what}/${known().lineage_id}/${known().crew.id}`;
const waiting = () => storage.read(keyFor("positions")) ?? [];
const terms = () => known() && storage.read(keyFor("recording"));
const holds = ({ starts, ends }, time) => Date.parse(starts) <= time && time <= Date.parse(ends);

/** @type {number | null} */
let watch = null;
/** @type {Promise<WakeLockSentinel | null> | undefined} */
let awake;
let [latest, ending, onChange] = [0, 0, () => {}];

/** The shift that the crew agreed to record, while it lasts. */
function agreedShift() {
  const date = known() && storage.read(keyFor("agreed"));
  return terms()?.shifts.find((shift) => shift.date === date && holds(shift, Date.now()));
}

/** @param {GeolocationPosition} position */
function note({ coords, timestamp }) {
  const shift = agreedShift();
  if (!shift) return resume();
  if (coords.accuracy > WORST_METRES || timestamp - latest < EVERY_MS || !holds(shift, timestamp)) return;
  latest = timestamp;
  const rounded = (value, decimals) => (Number.isFinite(value) ? Number(value.toFixed(decimals)) : null);
  const measured = [coords.speed, coords.heading].map((value) => (value !== null && value >= 0 ? rounded(value, 1) : null));
  storage.write(keyFor("positions"), [...waiting(), [timestamp, rounded(coords.longitude, 6), rounded(coords.latitude, 6), ...measured]]);
}

/** @param {GeolocationPositionError} error */
function fail(error) {
  if (error.code !== error.PERMISSION_DENIED) return;
  stop();
  toast(t("record.denied"), "error");
}

function stop() {
  if (watch !== null) navigator.geolocation.clearWatch(watch);
  watch = null;
  clearTimeout(ending);
  awake?.then((lock) => lock?.release());
  if (known()) storage.write(keyFor("agreed"), null);
  onChange();
}

/** Starts or stops, as what was agreed and the time now say. */
export function resume() {
  const shift = agreedShift();
  if (!shift) {
    if (watch === null) return;
    stop();
    return toast(t("record.ended"));
  }
  watch ??= navigator.geolocation.watchPosition(note, fail, { enableHighAccuracy: true });
  clearTimeout(ending);
  ending = setTimeout(resume, Date.parse(shift.ends) - Date.now() + 1000);
  // The browser lets go of the lock whenever the page is hidden.
  awake?.then((lock) => lock?.release());
  awake = navigator.wakeLock?.request("screen").catch(() => null);
  onChange();
}

export const isRecording = () => watch !== null;

export const shiftOn = (date) => navigator.geolocation && terms()?.shifts.find((shift) => shift.date === date);

export function whenChanged(listener) {
  onChange = listener;
}

export async function toggle(date) {
  if (isRecording()) return stop();
  const shift = shiftOn(date);
  const [starts, ends] = [shift.starts, shift.ends].map((moment) => timeIn(known().time_zone, moment));
  if (!holds(shift, Date.now())) return toast(t("record.not_now", { starts, ends }), "error");
  const words = [h("p", t("record.help", { ends, days: terms().kept_days })), h("p.muted", t("record.keep_open"))];
  if (!(await ask(t("record.start"), words, t("record.agree")))) return;
  storage.write(keyFor("agreed"), date);
  resume();
}

export async function fetchShifts() {
  storage.write(keyFor("recording"), await call("GET", "/recording"));
}

/** A position leaves the phone's storage only once the server has answered for it. */
export async function send() {
  for (let batch = waiting().slice(0, BATCH); batch.length; batch = waiting().slice(0, BATCH)) {
    const positions = batch.map(([time, lon, lat, speed, heading]) =>
      ({ at: new Date(time).toISOString(), location: [lon, lat], kmh: speed === null ? null : Math.min(speed * 3.6, 1000), heading }));
    await call("POST", "/positions", { body: { positions } });
    const sent = new Set(batch.map(([time]) => time));
    storage.write(keyFor("positions"), waiting().filter(([time]) => !sent.has(time)));
  }
}
