// Dates as the API writes them, 2027-01-04, which also sort as text.
import { language } from "../shared/i18n.js";

/** For `nightMinutes` after midnight, the night's work still belongs to the date before. */
export function todayIn(timeZone, nightMinutes = 0) {
  const format = new Intl.DateTimeFormat("en", { timeZone, year: "numeric", month: "2-digit", day: "2-digit" });
  const parts = Object.fromEntries(format.formatToParts(Date.now() - nightMinutes * 60_000).map(({ type, value }) => [type, value]));
  return `${parts.year}-${parts.month}-${parts.day}`;
}

export const addDays = (date, days) => new Date(Date.parse(date) + days * 86_400_000).toISOString().slice(0, 10);

export const shortDate = (date) =>
  new Date(date).toLocaleDateString(language(), { timeZone: "UTC", weekday: "short", day: "numeric", month: "short" });

export const timeIn = (timeZone, moment) => new Date(moment).toLocaleTimeString(language(), { timeZone, hour: "2-digit", minute: "2-digit", hourCycle: "h23" });
