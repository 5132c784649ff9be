// Settings are nested tables, and a path such as ["trucks", "count"] names one value in them.

const isTable = (value) => value?.constructor === Object;

export const getAt = (tables, path) => path.reduce((table, key) => (table && Object.hasOwn(table, key) ? table[key] : undefined), tables);

/** A copy with the value set. Undefined, an empty list and a table left empty are removed. */
export function withAt(tables = {}, [key, ...rest], value) {
  const inner = rest.length ? withAt(getAt(tables, [key]), rest, value) : value;
  const isEmpty = inner === undefined || (inner !== null && typeof inner === "object" && !Object.keys(inner).length);
  // A street list that is empty differs from its default, so it has to stay.
  if (isEmpty && !(Array.isArray(inner) && STREET_LISTS.includes(key))) return without(tables, key);
  return { ...tables, [key]: inner };
}

export const STREET_LISTS = ["always", "built_up", "on_foot", "by_machine"];

const without = (table, key) => Object.fromEntries(Object.entries(table).filter(([name]) => name !== key));

export const isSame = (a, b) => JSON.stringify(a) === JSON.stringify(b);

/** Only what the planner chose, so that the rest is seen to be the default. */
export function withoutDefaults(settings, defaults) {
  const chosen = Object.entries(settings).filter(([key, value]) => !isSame(value, defaults[key]));
  return Object.fromEntries(chosen.map(([key, value]) =>
    [key, isTable(value) && key !== "zones" ? withoutDefaults(value, defaults[key]) : value]));
}
