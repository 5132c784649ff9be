// The address after the # names the page, so a reload or a pasted link shows the same thing.

export function currentRoute() {
  const [path, query] = (location.hash.slice(1) || "/").split("?");
  return { path, query: new URLSearchParams(query) };
}

export const redrawPage = () => window.dispatchEvent(new Event("hashchange"));

export function go(path, { replace = false } = {}) {
  if (location.hash === `#${path}`) redrawPage();
  else if (replace) location.replace(`#${path}`);
  else location.hash = path;
}

/** Notes choices such as the selected beat in the address, without leaving the page. */
export function rememberInAddress(values) {
  const { path, query } = currentRoute();
  for (const [name, value] of Object.entries(values)) value ? query.set(name, value) : query.delete(name);
  try {
    history.replaceState(null, "", `#${path}${query.size ? `?${query}`.replaceAll("%2C", ",") : ""}`);
  } catch {
    // Safari refuses a quick run of changes, and the next one will catch up.
  }
}
