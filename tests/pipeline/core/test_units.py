import pytest

from pipeline.core.messages import Notice
from pipeline.core.units import shown_in


@pytest.mark.parametrize(
    ("amount", "unit", "shown"),
    [(1609.344, "m", (5280, "ft")), (8.04672, "km", (5, "mi")), (7.645549, "m³", (10, "yd³"))],
)
def test_us_units_are_the_international_yards(amount, unit, shown):
    assert shown_in("us", amount, unit) == (pytest.approx(shown[0]), shown[1])
    assert shown_in("metric", amount, unit) == (amount, unit)


def test_a_warning_gives_feet_and_leaves_a_streets_name_alone():
    values = {"number": 1, "metres": 61, "street": "Ruta 5 km {metres} m", "side": "north"}
    notice = Notice("calendar.no_such_side", values)
    assert "200 ft of Ruta 5 km {metres} m," in notice.in_units("us").text()
    assert "200 ft de" in notice.in_units("us").text("es")
    assert notice.in_units("metric") == notice
