// What this browser keeps for the signed-in user. Where storage is blocked, it lasts until a reload.
import { session } from "./session.js";

const fallback = new Map();
const keyOf = (name) => `sweepplan.${session.user?.id}.${name}`;

export function recall(name) {
  if (fallback.has(keyOf(name))) return fallback.get(keyOf(name));
  try {
    return JSON.parse(localStorage.getItem(keyOf(name)));
  } catch {
    return null;
  }
}

/** A value of null forgets it. */
export function keep(name, value) {
  try {
    if (value === null) localStorage.removeItem(keyOf(name));
    else localStorage.setItem(keyOf(name), JSON.stringify(value));
    fallback.delete(keyOf(name));
  } catch {
    fallback.set(keyOf(name), value);
  }
}
