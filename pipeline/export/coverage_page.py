"""report.html: what the traces show, as a map and tables in one file that needs no network."""

import json
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from datetime import datetime
from html import escape
from pathlib import Path

from xstatic.pkg import leaflet

from pipeline.core.messages import Language, Value, say
from pipeline.core.units import shown_in, to_km, to_kmh
from pipeline.model.plan import Kerb
from pipeline.tracking.coverage import Covered, State
from pipeline.tracking.matching import Pace
from pipeline.tracking.verification import Verification

_COLOURS: dict[State, str] = {
    "swept": "#1a7f4b", "partly": "#e0a100", "outside_window": "#1f6fd0", "too_fast": "#9b3fc4",
    "uncertain": "#6b7280", "missed": "#d1242f", "not_due": "#d5d2ca",
}  # fmt: skip
_SHORT: tuple[State, ...] = ("missed", "partly", "too_fast", "outside_window", "uncertain")
_HERE = Path(__file__).parent


def write_report(result: Verification, language: Language = "en") -> bytes:
    return _Page(result, language).html().encode()


def headline(result: Verification, language: Language) -> str:
    """How much of the planned kerb was swept, in one sentence."""
    page, swept, planned = _Page(result, language), result.swept_metres(), result.planned_metres
    share = round(100 * swept / planned) if planned else 0
    return page.say("headline", swept=page.length(swept), planned=page.length(planned), share=share)


class _Page:
    def __init__(self, result: Verification, language: Language) -> None:
        self.result, self.language = result, language
        self.kerbs = [(k, result.covered.get(k.id, Covered("not_due"))) for k in result.plan.kerbs]

    def say(self, key: str, **values: Value) -> str:
        return say(f"coverage.{key}", self.language, **values)

    def amount(self, value: float, unit: str, decimals: int = 1) -> str:
        value, unit = shown_in(self.result.plan.settings.display.units, value, unit)
        return f"{value:.{decimals}f} {unit}".replace(".", "," if self.language == "es" else ".")

    def length(self, metres: float) -> str:
        return self.amount(to_km(metres), "km")

    def html(self) -> str:
        result, library = self.result, Path(leaflet.BASE_DIR)
        title = self.say("title_on", date=str(result.when)) if result.when else self.say("title")
        limit = self.amount(to_kmh(Pace.of(result.plan.settings, False).limit), "km/h", 0)
        remarks = [self.say("rule", speed=limit, zone=str(result.zone))]
        if (extra := result.swept_metres(due=False)) >= 50:
            remarks.append(self.say("extra", length=self.length(extra)))
        remarks += [notice.text(self.language) for notice in result.notices]
        styles = (library / "leaflet.css", _HERE / "coverage_page.css")
        return "\n".join(
            (
                f'<!doctype html><html lang="{self.language}"><meta charset="utf-8">',
                '<meta name="viewport" content="width=device-width, initial-scale=1">',
                f"<title>{title}</title>",
                *(f"<style>{path.read_text('utf-8')}</style>" for path in styles),
                f"<main><h1>{title}</h1><p><strong>{headline(result, self.language)}</strong></p>",
                '<div id="map"></div>',
                self._states(),
                *(f"<p>{escape(remark)}</p>" for remark in remarks),
                self._traces(),
                self._speeds(),
                self._shortfalls(),
                f'</main><script type="application/json" id="kerbs">{self._data()}</script>',
                f"<script>{(library / 'leaflet.js').read_text('utf-8')}</script>",
                f"<script type=module>{(_HERE / 'coverage_page.js').read_text('utf-8')}</script>",
            )
        )

    def _table(self, title: str, columns: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
        body = "".join(f"<tr>{''.join(f'<td>{escape(str(cell))}' for cell in row)}" for row in rows)
        head = "".join(f"<th>{self.say(column)}" for column in columns)
        return (
            body
            and f"<h2>{self.say(title)}</h2><div class=wide><table><tr>{head}{body}</table></div>"
        )

    def _states(self) -> str:
        metres: dict[State, float] = defaultdict(float)
        for kerb, covered in self.kerbs:
            metres[covered.state] += kerb.metres * (kerb.id in self.result.due)
        items = (
            f'<li><i style="background:{colour}"></i>{self.say(state)}'
            + (f" <b>{self.length(metres[state])}</b>" if state != "not_due" else "")
            for state, colour in _COLOURS.items()
            if state in metres
        )
        return f"<ul class=legend>{''.join(items)}</ul>"

    def _traces(self) -> str:
        rows = (
            (each.vehicle, each.fixes, round(each.usual_seconds), f"{each.matched_share:.0%}",
             self.length(each.matched_metres))
            for each in self.result.followed
        )  # fmt: skip
        return self._table("traces", ("vehicle", "fixes", "interval", "on_streets", "driven"), rows)

    def _speeds(self) -> str:
        rows = (
            (speed.zone or speed.highway or self.say("everywhere"), self.say(speed.setting),
             self.amount(speed.planned_kmh, "km/h"), self.amount(speed.kmh, "km/h"), speed.passes)
            for speed in self.result.speeds
        )  # fmt: skip
        return self._table("speeds", ("where", "setting", "planned", "measured", "sample"), rows)

    def _shortfalls(self) -> str:
        streets: dict[str, Counter[State]] = defaultdict(Counter)
        for kerb, covered in self.kerbs:
            if kerb.id in self.result.due and covered.state in _SHORT:
                streets[kerb.street or self.say("unnamed")][covered.state] += round(kerb.metres)
        states = [state for state in _SHORT if any(own[state] for own in streets.values())]
        rows = (
            (street, *(self.amount(own[state], "m", 0) if own[state] else "" for state in states))
            for street, own in sorted(streets.items(), key=lambda item: -item[1].total())
        )
        return self._table("shortfalls", ("street", *states), rows)

    def _data(self) -> str:
        west = self.kerbs[0][0].line[0][0] - 180  # Keeps a town on the antimeridian in one piece.
        kerbs = [
            {
                "line": [(round(y, 6), round(west + (x - west) % 360, 6)) for x, y in kerb.line],
                "side": kerb.side,
                "state": covered.state,
                "about": self._about(kerb, covered),
            }
            for kerb, covered in self.kerbs
        ]
        content = {"kerbs": kerbs, "colours": _COLOURS, "credit": self.say("credit")}
        return json.dumps(content, separators=(",", ":")).replace("<", "\\u003c")

    def _about(self, kerb: Kerb, covered: Covered) -> list[str]:
        state = self.say(covered.state) + (f" ({covered.swept:.0%})" if covered.swept else "")
        lines = [kerb.street or self.say("unnamed"), state]
        if covered.cause and covered.cause != covered.state:
            lines.append(self.say(covered.cause))
        if covered.began is not None and covered.kmh is not None:
            clock = f"{datetime.fromtimestamp(covered.began, self.result.zone):%Y-%m-%d %H:%M}"
            lines.append(" · ".join((clock, self.amount(covered.kmh, "km/h"), *covered.vehicles)))
        return lines
