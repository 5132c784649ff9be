import { addMessages } from "../../shared/i18n.js";
import account from "./account.js";
import calendar from "./calendar.js";
import centrelines from "./centrelines.js";
import machines from "./machines.js";
import results from "./results.js";
import review from "./review.js";
import schedule from "./schedule.js";
import settings from "./settings.js";
import shell from "./shell.js";
import timetable from "./timetable.js";
import usUnits from "./us-units.js";
import versions from "./versions.js";

addMessages(account, calendar, centrelines, machines, results, review, schedule, settings, shell, timetable, usUnits, versions);
