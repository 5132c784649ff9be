// The residents' page: finds a street, and tells when each side is swept. Names stay text nodes.

const { L } = /** @type {any} */ (window);
const byId = (id) => /** @type {any} */ (document.getElementById(id));
const { words, dates, timetables, sides, language: usual } = JSON.parse(byId("content").textContent);
const MOST_STREETS = 30, DATES_SHOWN = 6, NAMES_FROM_ZOOM = 15.5;
const SHORT = {
  street: "st", avenue: "ave", avenida: "av", road: "rd", drive: "dr", boulevard: "blvd", place: "pl", court: "ct", lane: "ln",
  terrace: "ter", parkway: "pkwy", highway: "hwy", circle: "cir", mount: "mt", saint: "st", north: "n", south: "s", east: "e", west: "w",
};
let language = navigator.languages.map((tag) => tag.slice(0, 2)).find((code) => code in words) ?? usual;
/** The street that is shown, and which of its sides is open. @type {{ sides: any[], open: any }} */
let shown = { sides: [], open: null };
const say = (key) => words[language][key];

function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children.flat().filter(Boolean));
  return made;
}

const wordsIn = (text) => text.normalize("NFKD").replace(/[\u0300-\u036f'’]/g, "").toLowerCase().match(/[\p{L}\p{M}\p{N}]+/gu) ?? [];
const streets = new Map();
for (const side of sides.filter(({ street }) => street)) {
  if (!streets.has(side.street)) streets.set(side.street, { name: side.street, parts: wordsIn(side.street), sides: [] });
  streets.get(side.street).sides.push(side);
}

/** Each typed word starts a word of the name, or is its long or short form. A house number is passed over. */
function search(typed) {
  const meets = (word, part) => part.startsWith(word) || SHORT[part] === word || Object.keys(SHORT).some((long) => SHORT[long] === part && long.startsWith(word));
  const matching = (wanted) => [...streets.values()].filter(({ parts }) => wanted.length && wanted.every((word) => parts.some((part) => meets(word, part))));
  const all = wordsIn(typed), unnumbered = all.filter((word) => !/^\d+$/.test(word));
  const found = [all, /^\d/.test(all[0]) ? all.slice(1) : all, unnumbered].map(matching).find((each) => each.length) ?? [];
  return found.sort((a, b) => Number(b.parts[0].startsWith(all[0])) - Number(a.parts[0].startsWith(all[0])));
}

// Dates and hours are the town's wall clock. They are handled as UTC, which no clock change moves.
const format = (moment, parts) => new Date(moment).toLocaleString(navigator.languages.find((tag) => tag.startsWith(language)) ?? language, { timeZone: "UTC", ...parts });
const clock = (minute) => format(minute * 60000, { hour: "numeric", minute: "2-digit" });
const hours = ({ opens, closes }) => (opens === null ? say("any_time") : `${clock(opens)}–${clock(closes)}`);

function comingSweeps(windows) {
  const now = Date.now() - new Date().getTimezoneOffset() * 60000;
  return dates.flatMap(([date, day]) => windows
    .filter(({ days, closes }) => days.includes(day) && Date.parse(date) + (closes ?? 1440) * 60000 > now)
    .sort((a, b) => a.opens - b.opens)
    .map((window) => ({ date, window })))
    .slice(0, DATES_SHOWN)
    .map(({ date, window }) => format(date, { weekday: "long", day: "numeric", month: "long" }) + (window.opens === null ? "" : `, ${hours(window)}`));
}

function card(side) {
  const windows = timetables[side.timetable], [next, ...later] = comingSweeps(windows);
  const verdict = next ? `${say("next")} ${next}` : say(windows.length ? "no_more_dates" : "not_swept");
  const onclick = () => select(side, true);
  return element("details", { name: "side", open: side === shown.open },
    element("summary", { onclick }, element("strong", {}, side.where[language]), element("span", {}, verdict)),
    element("div", {},
      windows.filter((window) => window.words).map((window) => element("p", {}, `${window.words[language]} · ${hours(window)}`)),
      later.length > 0 && [element("p", {}, say("later")), element("ul", {}, later.map((text) => element("li", {}, text)))],
      side.file && element("a", { href: side.file, download: "" }, say("add"))));
}

function drawResults() {
  const results = byId("results"), typed = byId("search").value.trim();
  if (shown.sides.length) {
    results.replaceChildren(element("h2", {}, shown.sides[0].street ?? say("unnamed")), ...shown.sides.map(card));
    return;
  }
  const found = search(typed);
  const choice = (street) => element("button", { className: "street", type: "button", onclick: () => show(street.sides) }, street.name);
  results.replaceChildren(...found.slice(0, MOST_STREETS).map(choice));
  if (found.length > MOST_STREETS) results.append(element("p", {}, say("more_streets")));
  if (!found.length) results.append(element("p", {}, say(typed ? "no_match" : "hint")));
}

function show(own, open = null) {
  shown = { sides: own, open };
  drawResults();
  if (own.length && !open) map.fitBounds(own.flatMap(({ line }) => line), { maxZoom: 17, padding: [30, 30] });
  drawLines();
}

function select(side, move) {
  shown.open = side;
  if (move) map.fitBounds(side.line, { maxZoom: 18, padding: [50, 50] });
  drawLines();
}

const map = L.map("map", { renderer: L.canvas(), zoomSnap: 0.5, maxZoom: 19, zoomAnimation: false });
const isSwept = (side) => timetables[side.timetable].length > 0;
const swept = sides.filter(isSwept), names = L.layerGroup().addTo(map);
if (sides.length) map.fitBounds((swept.length ? swept : sides).flatMap(({ line }) => line));
else map.fitWorld();
const lines = new Map(sides.map((side) => [side, L.polyline([], { lineCap: "butt", interactive: false }).addTo(map)]));

/** Left of the centreline, by enough to tell the two sides apart at this zoom. */
function beside(line) {
  const pixels = Math.max(0.5, Math.min(8, 2 * (map.getZoom() - 14))), points = line.map((place) => map.project(place));
  return points.map((point, i) => {
    const along = (points[i + 1] ?? point).subtract(points[i - 1] ?? point), scale = pixels / (Math.hypot(along.x, along.y) || 1);
    return map.unproject(point.add([along.y * scale, -along.x * scale]));
  });
}

function drawLines() {
  const thin = Math.max(1, Math.min(3, map.getZoom() - 14)), own = new Set(shown.sides);
  for (const [side, line] of lines) {
    const plain = isSwept(side) ? "#7fae92" : "#c9c7c0", ofStreet = side === shown.open ? "#c2410c" : "#14532d";
    line.setLatLngs(beside(side.line)).setStyle({ color: own.has(side) ? ofStreet : plain, weight: thin + (own.has(side) ? 2 : 0) });
  }
  lines.get(shown.open)?.bringToFront();
}

/** Each street's name once, along its longest straight piece in view that no other name is near. */
function drawNames() {
  names.clearLayers();
  if (map.getZoom() < NAMES_FROM_ZOOM) return;
  const view = L.bounds([20, 20], map.getSize().subtract([20, 20])), taken = [];
  for (const street of streets.values()) {
    const hops = street.sides.flatMap(({ line }) => {
      const points = line.map((place) => map.latLngToContainerPoint(place));
      return points.slice(1).map((to, i) => ({ middle: to.add(points[i]).divideBy(2), along: to.subtract(points[i]), length: to.distanceTo(points[i]) }));
    });
    const free = hops.filter(({ middle }) => view.contains(middle) && taken.every((other) => other.distanceTo(middle) > 60));
    const [best] = free.sort((a, b) => b.length - a.length);
    if (!best) continue;
    taken.push(best.middle);
    const html = element("span", {}, street.name);
    html.style.transform = `translate(-50%, -50%) rotate(${Math.atan(best.along.y / best.along.x)}rad)`;
    const icon = L.divIcon({ html, className: "name", iconSize: [0, 0] });
    L.marker(map.containerPointToLatLng(best.middle), { icon, interactive: false, keyboard: false }).addTo(names);
  }
}

/** The nearest side, since a finger covers both. */
function onMapClick({ layerPoint }) {
  const gaps = [...lines].map(([side, line]) => ({ side, gap: line.closestLayerPoint(layerPoint)?.distance ?? Infinity }));
  const [nearest] = gaps.filter(({ gap }) => gap < 30).sort((a, b) => a.gap - b.gap);
  if (!nearest) return;
  const { side } = nearest;
  show([side, ...(streets.get(side.street)?.sides ?? []).filter((other) => other !== side)], side);
  byId("search").value = side.street ?? "";
  byId("results").scrollTop = 0;
}

function translate() {
  const other = Object.keys(words).find((code) => code !== language) ?? language;
  document.documentElement.lang = language;
  document.title = say("title");
  for (const each of document.querySelectorAll("[data-say]")) each.textContent = say(each.getAttribute("data-say"));
  const onclick = () => {
    language = other;
    translate();
  };
  Object.assign(byId("language"), { textContent: words[other].language, lang: other, onclick });
  byId("map").setAttribute("aria-label", say("map"));
  map.attributionControl.setPrefix(say("credit"));
  drawResults();
}

byId("search").addEventListener("input", () => {
  const found = search(byId("search").value);
  if (found.length === 1) show(found[0].sides);
  else if (shown.sides.length) show([]);
  else drawResults();
});
map.on({ zoomend: drawLines, moveend: drawNames, click: onMapClick });
translate();
drawLines();
drawNames();
