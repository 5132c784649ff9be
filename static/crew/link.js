// The crew's link, and the sheets that were fetched with it.
import { request } from "../shared/api.js";
import { addDays, todayIn } from "./dates.js";
import * as storage from "./storage.js";

const PATIENCE_MS = 20_000;

// A home-screen shortcut may lose the fragment, and a chat app may add punctuation to it.
export const secret = location.hash.match(/^#([\w-]+)/)?.[1] ?? storage.read("link");
if (secret) storage.write("link", secret);

export async function call(method, path, options) {
  const giveUp = new AbortController();
  const timer = setTimeout(() => giveUp.abort(), PATIENCE_MS);
  try {
    return await request(method, `/crew/${secret}${path}`, { ...options, signal: giveUp.signal });
  } finally {
    clearTimeout(timer);
  }
}

const sheetKey = (date) => `sheets/${date}/${secret}`;

/** Who the link is for, and the town's calendar, as of the last visit with signal. */
export const known = () => storage.read(`known/${secret}`);

/** The town's date, whatever time zone the phone is set to. */
export const today = () => known() && todayIn(known().time_zone, known().night_minutes);

export const storedSheet = (date) => storage.read(sheetKey(date));

export const isSheetSaved = (date) => Boolean(storedSheet(date)) && storage.isSaved(sheetKey(date));

/** Without a date it fetches today's. */
export async function fetchSheet(date) {
  const sheet = await call("GET", "", { query: { date } });
  if (!date) {
    const { lineage_id, crew, time_zone, night_minutes, next_dates } = sheet;
    storage.write(`known/${secret}`, { lineage_id, crew, time_zone, night_minutes, next_dates, date: sheet.date });
    storage.remove("sheets/", (rest) => rest < addDays(sheet.date, -1));
  }
  storage.write(sheetKey(sheet.date), sheet);
  return sheet;
}

/** Frees the room that ticks need, should the phone's storage be full. */
export const dropOtherSheets = (date) => storage.remove("sheets/", (rest) => rest !== `${date}/${secret}`);

export function forgetLink() {
  storage.remove("sheets/", (rest) => rest.endsWith(`/${secret}`));
  storage.remove(`known/${secret}`);
}
