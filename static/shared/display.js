// Has a page word days and lengths as one plan does.
import { api } from "./api.js";
import { setCalendar } from "./cycle.js";
import { setUnits } from "./i18n.js";

export async function adoptDisplay(planId) {
  const { calendar, units } = await api.get(`/plans/${planId}/display`);
  setCalendar(calendar);
  setUnits(units);
}
