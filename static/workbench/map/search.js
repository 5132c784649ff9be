// Finds a street by name and marks it on the map.
import { api } from "../../shared/api.js";
import { routeLayer } from "../../shared/arrows.js";
import { fill, h } from "../../shared/dom.js";
import { t } from "../../shared/i18n.js";
import { icon } from "../icons.js";
import { latestOnly } from "../waiting.js";
import { showPoints } from "./fit.js";

export function streetSearch(map, mapId, pageSignal) {
  const mark = routeLayer().addTo(map);
  const list = h("ul", { id: "street-matches", role: "listbox", "aria-label": t("map.search"), hidden: true });
  let matches = [], active = 0;

  function drawMatches() {
    const options = matches.map((match, index) =>
      h("li", { id: `street-${index}`, role: "option", "aria-selected": index === active, onmousedown: () => choose(match) }, match.properties.street));
    fill(list, options.length ? options : h("li.muted", { role: "option", "aria-disabled": true }, t("map.no_street")));
    input.setAttribute("aria-activedescendant", options[active]?.id ?? "");
    setOpen(true);
  }

  function setOpen(isOpen) {
    list.hidden = !isOpen;
    input.setAttribute("aria-expanded", isOpen);
  }

  function choose({ properties, geometry }) {
    input.value = properties.street;
    setOpen(false);
    mark.setLines(geometry.coordinates.map((line) => ({ line, colour: "rgb(255 200 0 / 65%)", width: 16, arrows: false })));
    showPoints(map, geometry.coordinates.flat(), 17);
  }

  const search = latestOnly(async (signal) => {
    const q = input.value.trim();
    [matches, active] = [q ? (await api.get(`/maps/${mapId}/streets/search`, { q }, { signal })).features : [], 0];
    if (q) return drawMatches();
    mark.setLines([]);
    setOpen(false);
  }, pageSignal, 150);

  function onkeydown(event) {
    const move = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (event.key === "Escape") setOpen(false);
    if (event.key === "Enter" && matches[active]) choose(matches[active]);
    if (!move || !matches.length) return;
    event.preventDefault();
    active = (active + move + matches.length) % matches.length;
    drawMatches();
  }

  const input = h("input", {
    type: "search", role: "combobox", maxlength: 200, autocomplete: "off", placeholder: t("map.search"),
    "aria-label": t("map.search"), "aria-controls": list.id, "aria-expanded": false,
    oninput: search, onkeydown, onblur: () => setOpen(false),
  });
  return h(".street-search", icon("search"), input, list);
}
