// The round under way on one date. The phone keeps it, as it may close the page between meetings.

/** `start` and `round` are null until they are chosen and planned. `sweepers` is null for all. */
const FRESH = { start: null, followsPhone: false, sweepers: null, round: null, earlierVisits: [] };
const USUAL_WISHES = { mode: "car", goal: "finish", visit_minutes: 5, start_time: null, end_time: null };
const STORED = "sweepplan.round";
/** @type {Record<string, any>} */
let current;

function stored() {
  try {
    return JSON.parse(localStorage.getItem(STORED) ?? "null");
  } catch {
    return null; // The browser blocks storage.
  }
}

/** Another date starts afresh, but with the same way of going. */
export function outingOf({ path, progress }) {
  const key = `${path} ${progress.date}`;
  current ??= stored();
  if (current?.key !== key) current = { ...FRESH, key, wishes: { ...USUAL_WISHES, ...current?.wishes, start_time: null } };
  return current;
}

export function keep(changes) {
  Object.assign(current, changes);
  try {
    localStorage.setItem(STORED, JSON.stringify(current));
  } catch {
    // The round then lasts until the page is closed.
  }
}

/** Longitude and latitude, or null where the phone gives none. */
export function phonePosition() {
  return new Promise((resolve) => {
    if (!navigator.geolocation) resolve(null);
    const options = { enableHighAccuracy: true, timeout: 8000, maximumAge: 30_000 };
    navigator.geolocation?.getCurrentPosition(
      ({ coords }) => resolve([coords.longitude, coords.latitude]),
      () => resolve(null),
      options,
    );
  });
}
