// Closing a street to vehicles, reopening one, and banning a turn.
import { h } from "../../shared/dom.js";
import { t } from "../../shared/i18n.js";
import { L, latLng } from "../../shared/leaflet.js";
import { ALERT_COLOUR } from "../../shared/palette.js";
import { showPoints } from "../map/fit.js";
import { countBadge, iconButton, longList, note, rowButton, section } from "../widgets.js";

/** Takes a click only if it is on a street, and says so otherwise. */
const onStreet = ({ workspace: { tools }, kerbs }, handler) => (point) => {
  const kerb = kerbs.at(point);
  if (kerb) handler(point, kerb);
  else tools.say(t(kerbs.answer?.too_many ? "review.zoom_for_kerbs" : "traffic.not_a_street"));
};

/** Adds the stretch that is clicked to a list of the settings. */
const stretchTool = (context, list, hint) => ({
  hint,
  onClick: onStreet(context, (at, { street }) => {
    context.workspace.tools.take(null);
    context.draft.add(list, { at, street: street?.slice(0, 200) });
  }),
});

function turnTool(context) {
  const { tools, map } = context.workspace, points = [], sketch = L.layerGroup();
  return {
    hint: t("traffic.turn_hint_0"),
    start: () => sketch.addTo(map),
    stop: () => sketch.remove(),
    onClick: onStreet(context, (point) => {
      points.push(point);
      L.circleMarker(latLng(point), { color: ALERT_COLOUR, radius: 6, fillOpacity: 1, interactive: false }).addTo(sketch);
      if (points.length < 3) return tools.say(t(`traffic.turn_hint_${points.length}`));
      tools.take(null);
      context.draft.add("banned_turns", { coming_from: points[0], at: points[1], going_to: points[2] });
    }),
  };
}

export function trafficSection(context) {
  const { workspace: { tools, map }, draft } = context;
  const entries = ["closures", "openings", "banned_turns"].flatMap((list) => draft.list(list).map((item, index) =>
    ({ list, item, name: `${t(`traffic.${list}`)} · ${item.street ?? index + 1}` })));
  return section("traffic.title", [
    note(t("traffic.help")),
    h(".row",
      tools.button("close", t("traffic.close"), "stop", () => stretchTool(context, "closures", t("traffic.close_hint"))),
      tools.button("reopen", t("traffic.reopen"), "check", () => stretchTool(context, "openings", t("traffic.reopen_hint"))),
      tools.button("turn", t("traffic.ban"), "turn", () => turnTool(context))),
    entries.length > 0 && longList(entries, ({ list, item, name }) => [
      item.at ? rowButton(() => showPoints(map, [item.at]), name) : h("span.grow", name),
      iconButton("trash", t("shell.remove_named", { name }), () => draft.remove(list, item)),
    ]),
  ], { badge: countBadge(entries.length) });
}
