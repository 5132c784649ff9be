// Words and numbers in the user's language. Each page adds its own catalogues.
import shared from "./messages.js";

export const LANGUAGES = { en: "English", es: "Español" };
const STORED = "sweepplan.language";
const catalogue = { ...shared };
const [FOOT, MILE, GALLON, CUBIC_YARD, TON] = [0.3048, 1.609344, 3.785411784, 0.9144 ** 3, 0.90718474];
/** For each metric unit, how many of its US counterpart it is. */
const US_FACTORS = {
  m: 1 / FOOT, km: 1 / MILE, kmh: 1 / MILE, m3: 1 / CUBIC_YARD, l: 1 / GALLON, t: 1 / TON, m3_km: MILE / CUBIC_YARD, l_km: MILE / GALLON, t_m3: CUBIC_YARD / TON,
  minutes_per_100m: FOOT, litres_per_100m: FOOT / GALLON, litres_per_100km: MILE / GALLON, fuel_per_litre: GALLON,
};
let isUs = false;
let current = preferred();
document.documentElement.lang = current;

function preferred() {
  const wishes = [new URLSearchParams(location.search).get("lang"), stored(), ...navigator.languages];
  return wishes.map((wish) => wish?.slice(0, 2)).find((code) => code in LANGUAGES) ?? "en";
}

function stored() {
  try {
    return localStorage.getItem(STORED);
  } catch {
    return null; // The browser blocks storage.
  }
}

export const language = () => current;

/** Switches language and fires "sweepplan:language" on the window, for the page to redraw. */
export function setLanguage(code) {
  current = document.documentElement.lang = code;
  try {
    localStorage.setItem(STORED, code);
  } catch {
    // The choice then lasts until the page is closed.
  }
  window.dispatchEvent(new Event("sweepplan:language"));
}

/** A catalogue is { code: { en, es } }. A wording may be { one, other }, chosen by `count`. */
export function addMessages(...catalogues) {
  Object.assign(catalogue, ...catalogues);
}

export const hasMessage = (code) => Object.hasOwn(catalogue, code);

/** Under US units, a wording whose code ends in ".us" stands in for the plain one. */
export function t(code, values = {}) {
  let wording = ((isUs && catalogue[`${code}.us`]) || catalogue[code])?.[current];
  if (wording === undefined) {
    console.error(`No ${current} wording for ${code}`);
    return code;
  }
  if (typeof wording === "object") wording = values.count === 1 ? wording.one : wording.other;
  return wording.replace(/\{(\w+)\}/g, (_, name) =>
    typeof values[name] === "number" ? number(values[name], 1) : values[name],
  );
}

/** The browser's own region where it speaks the chosen language: es-MX and es-AR differ. */
export const locale = () => navigator.languages.find((tag) => tag.startsWith(current)) ?? current;
const formats = new Map();

export function number(value, decimals = 0) {
  const key = `${current} ${decimals}`;
  if (!formats.has(key)) formats.set(key, new Intl.NumberFormat(locale(), { maximumFractionDigits: decimals }));
  return formats.get(key).format(value);
}

export const percent = (share, decimals = 0) => new Intl.NumberFormat(locale(), { style: "percent", maximumFractionDigits: decimals }).format(share);

/** Chooses "metric" or "us" for all that is shown, and fires "sweepplan:units" on the window. */
export function setUnits(units) {
  if (isUs === (units === "us")) return;
  isUs = !isUs;
  window.dispatchEvent(new Event("sweepplan:units"));
}

export const usesUsUnits = () => isUs;

/** An amount in a metric unit, such as "km" or "m3", as it is to be shown. */
export const shownAmount = (amount, unit) => amount * ((isUs && US_FACTORS[unit]) || 1);

export const longUnit = () => (isUs ? "mi" : "km");

/** Kilometres or miles, with the unit. */
export const kilometres = (km, decimals = km < 100 ? 1 : 0) => `${number(shownAmount(km, "km"), decimals)} ${longUnit()}`;

/** Metres or feet for a short way, and else kilometres or miles. */
export const distance = (metres) => (shownAmount(metres, "m") < 1000 ? `${number(shownAmount(metres, "m"))} ${isUs ? "ft" : "m"}` : kilometres(metres / 1000, 1));

export function duration(minutes) {
  const whole = Math.round(minutes);
  if (whole < 60) return `${whole} min`;
  return `${Math.floor(whole / 60)} h` + (whole % 60 ? ` ${whole % 60} min` : "");
}

/** Minutes after midnight as 06:30. */
export function clock(minutes) {
  const whole = Math.round(minutes) % 1440;
  return [Math.floor(whole / 60), whole % 60].map((part) => String(part).padStart(2, "0")).join(":");
}

export const dateTime = (iso) => new Date(iso).toLocaleString(locale(), { dateStyle: "medium", timeStyle: "short", hourCycle: "h23" });
