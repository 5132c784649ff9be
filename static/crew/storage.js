// What the phone keeps between visits. If it will not, values last until the page is closed.
const PREFIX = "sweepplan.crew/";
const unsaved = new Map();

export function read(key) {
  if (unsaved.has(key)) return unsaved.get(key);
  try {
    return JSON.parse(localStorage.getItem(PREFIX + key));
  } catch {
    return null;
  }
}

export function write(key, value) {
  try {
    localStorage.setItem(PREFIX + key, JSON.stringify(value));
    unsaved.delete(key);
  } catch {
    unsaved.set(key, value);
  }
}

export const isSaved = (key) => !unsaved.has(key);

/** Removes the keys that start with `start` and whose rest `matches`. */
export function remove(start, matches = () => true) {
  const doomed = (key) => key.startsWith(start) && matches(key.slice(start.length));
  for (const key of [...unsaved.keys()].filter(doomed)) unsaved.delete(key);
  try {
    for (const key of Object.keys(localStorage)) {
      if (key.startsWith(PREFIX) && doomed(key.slice(PREFIX.length))) localStorage.removeItem(key);
    }
  } catch {
    // The browser blocks storage, so nothing is there.
  }
}
