import { loadSession } from "../shared/api.js";

/** The server's answer to GET /session. */
export const session = { loaded: false, user: null };

export const adoptSession = (answer) => Object.assign(session, answer, { loaded: true });
export const refreshSession = async () => adoptSession(await loadSession());
export const isAdmin = () => session.user?.role === "admin";
export const mayPlan = () => ["admin", "planner"].includes(session.user?.role);
