// The working days of the plan on the page, and their names.
import { locale, t } from "./i18n.js";

const WEEKDAYS = ["Mo", "Tu", "We", "Th", "Fr", "Sa", "Su"];
/** More dates than this are counted, not listed. */
const MOST_DATES = 4;

/**
 * @typedef {{ day: number, week: number, weekday: string, season?: string, date?: string }} Day
 * @typedef {{ counting: string, days: Day[] }} Calendar
 */

/** @type {Calendar} That of a plan which states none. */
const FORTNIGHT = { counting: "weeks", days: Array.from({ length: 10 }, (_, i) => ({ day: i + 1, week: i < 5 ? 1 : 2, weekday: WEEKDAYS[i % 5] })) };
let calendar = FORTNIGHT;

const monthAndDay = (text) => new Date(`2024-${text}`).toLocaleDateString(locale(), { timeZone: "UTC", day: "numeric", month: "short" });

/** Takes the member `calendar` of a plan. */
export function setCalendar(given) {
  const seasons = (given?.seasons ?? []).map(({ name, spans }) => name ?? spans.map((span) => span.map(monthAndDay).join("–")).join(", "));
  calendar = given ? { ...given, days: given.days.map((day) => ({ ...day, season: seasons[day.season] })) } : FORTNIGHT;
}

export const cycleDays = () => calendar.days.map(({ day }) => day);

/** Whether the cycle counts from a Monday that the town chooses. */
export const hasFirstMonday = () => calendar.counting === "weeks";

/** @param {"long" | "short"} length */
export const weekdayName = (weekday, length) => new Date(2024, 0, 1 + WEEKDAYS.indexOf(weekday)).toLocaleDateString(locale(), { weekday: length });

const dateName = (date) => new Date(date).toLocaleDateString(locale(), { timeZone: "UTC", weekday: "short", day: "numeric", month: "short", year: "numeric" });

/** Such as "week 2", "odd weeks" or "1st, 3rd of the month". */
export function weeksName(weeks) {
  if (calendar.counting === "parity") return t(weeks[0] === 1 ? "shared.odd_weeks" : "shared.even_weeks");
  if (calendar.counting === "month") return t("shared.week_of_month", { week: weeks.map((week) => t("shared.ordinals").split(" ")[week - 1]).join(", ") });
  return t("shared.week", { week: weeks.join(", ") });
}

export function dayName(day) {
  const { week, weekday, season, date } = calendar.days[day - 1];
  if (date) return dateName(date);
  const hasWeeks = calendar.days.some((each) => each.week > 1);
  return [weekdayName(weekday, "long"), hasWeeks && weeksName([week]), season].filter(Boolean).join(", ");
}

/** The cycle's days in rows: one for each week of each season. Listed dates have no such rows. */
export const cycleWeeks = () => (calendar.days[0].date ? [] : [...Map.groupBy(calendar.days, ({ season, week }) => `${week} ${season}`).values()]);

/** One season's part of `daysInWords`. */
function weeksInWords(all, worked) {
  const weeks = [...Map.groupBy(all, ({ week }) => week)]
    .map(([week, own]) => ({ week, names: own.filter(({ day }) => worked.has(day)).map(({ weekday }) => weekdayName(weekday, "short")).join(", ") }));
  if (weeks.every(({ names }) => names === weeks[0].names)) return weeks[0].names;
  return [...Map.groupBy(weeks.filter(({ names }) => names), ({ names }) => names)]
    .map(([names, alike]) => `${weeksName(alike.map(({ week }) => week))}: ${names}`).join("; ");
}

/** Such as "Tue, Thu" or "week 1: Mon; week 2: Tue". */
export function daysInWords(days) {
  if (days.length === calendar.days.length) return t("shared.every_day");
  if (calendar.days[0].date) return days.length > MOST_DATES ? t("shared.dates", { count: days.length }) : days.map(dayName).join("; ");
  const seasons = [...Map.groupBy(calendar.days, ({ season }) => season)].map(([season, all]) => ({ season, words: weeksInWords(all, new Set(days)) }));
  if (seasons.every(({ words }) => words === seasons[0].words)) return seasons[0].words;
  return seasons.filter(({ words }) => words).map(({ season, words }) => `${words} (${season})`).join("; ");
}
