"""Whatever a table holds is read, or named in its account, or refused."""

import csv
import datetime
import io

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pipeline.core.errors import InputError
from pipeline.core.messages import LANGUAGES
from pipeline.dispatch.table import import_call_outs
from pipeline.inputs.cells import records_sheet
from pipeline.inputs.columns import Choices, Layout
from pipeline.inputs.importing import import_table
from pipeline.inputs.tables import import_roster, import_rules
from pipeline.model.settings import Person, Rule
from tests.support.refusals import refusal

DAY = datetime.date(2027, 4, 15)
quickly = settings(max_examples=40, deadline=None, derandomize=True)


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    path = tmp_path_factory.mktemp("tables") / "table"

    def save(content):
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save


def workbook(merged=(), **sheets):
    book, buffer = openpyxl.Workbook(), io.BytesIO()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
        for cells in merged:
            sheet.merge_cells(cells)
    book.save(buffer)
    return buffer.getvalue()


def codes(table):
    assert all(notice.text(code) for notice in table.account.notices for code in LANGUAGES)
    return [notice.code.removeprefix("sheet.") for notice in table.account.notices]


def test_longer_headings_are_read(saved):
    table = import_rules(saved("Road name,Road class,Cleaning frequency\nElm,tertiary,weekly"))
    assert table.items == (Rule(street="Elm", highway="tertiary", frequency="weekly"),)
    assert codes(table) == []


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("Thoroughfare,class,service\nElm,tertiary,none", "would_widen"),
        ("Description,class,service\nElm,tertiary,none", "would_widen"),
        ("Street notes,class,service\nElm,tertiary,none", "would_widen"),
        (",class,service\nElm,tertiary,none", "would_widen"),
        ("class,service\ntertiary,none,Elm", "would_widen"),
        ("street,Category,service\nElm,tertiary,none", "narrowing_column"),
        ("street,Which,service\nElm,odd,none", "narrowing_column"),
        ("street,Between,service\nElm,Oak and Ash,none", "narrowing_column"),
        ("street,Winter frequency,service\nElm,weekly,manual", "doubtful_column"),
    ],
)
def test_a_dropped_selector_never_widens_a_rule(saved, text, code):
    table = import_rules(saved(text))
    assert refusal(table.accepted).code == f"sheet.{code}"
    assert len(table.account.columns) == 3


def test_columns_are_reassigned_by_heading_or_number(saved):
    path = saved("Thoroughfare,class,service\nElm,tertiary,none")
    assigned = import_rules(path, Choices(columns={"thoroughfare": "street", "2": "ignore"}))
    assert assigned.items == (Rule(street="Elm", service="none"),)
    assert codes(assigned) == ["column_ignored"]
    assert import_rules(path, Choices(columns={"Via": "street"})).problem.code.endswith("column")


def test_a_table_without_headings_keeps_its_first_row(saved):
    choices = Choices(columns={"1": "name", "2": "pace"}, header_row=0)
    assert import_roster(saved("Eva;0,8\nTom;1"), choices).items == (
        Person(name="Eva", pace=0.8),
        Person(name="Tom"),
    )


def test_merged_cells_hold_for_each_row_and_other_sheets_are_named(saved):
    rows = [["street", "service"], ["Elm", "machine"], ["Oak"], ["Ash", "none"]]
    path = saved(workbook(["B2:B3"], Spring=rows, Autumn=rows[:2]))
    table = import_rules(path)
    assert [rule.service for rule in table.items] == ["machine", "machine", "none"]
    assert [notice.values["sheet"] for notice in table.account.notices] == ["Autumn"]
    assert import_rules(path, Choices(sheet="autumn")).account.sheet == "Autumn"


def test_surnames_are_joined_and_namesakes_are_told(saved):
    table = import_roster(saved("Last name,First name\nRey,Eva\nPaz,Eva\nPaz,Eva"))
    assert [person.name for person in table.items] == ["Eva Rey", "Eva Paz", "Eva Paz"]
    assert codes(table) == ["same_name"]


def test_rows_that_only_look_like_remarks_are_read(saved):
    table = import_roster(saved("Crew\nbadge,name,pace\n# 7,Eva,1\n8,Sum,0.8\n,Total,1.8"))
    assert [person.name for person in table.items] == ["Eva", "Sum"]
    assert table.account.skipped == {"sheet.rows_above": [1], "sheet.rows_remarks": [5]}


@pytest.mark.parametrize(
    ("heading", "cell", "minutes"),
    [("Duration [h]", "1.5", 90), ("horas", "2", 120), ("duration (s)", "600", 10),
     ("duration", "2 h", 120), ("duration_min", "45", 45)],
)  # fmt: skip
def test_durations_are_converted(saved, heading, cell, minutes):
    [call_out] = import_call_outs(saved(f"lat,lon,{heading}\n1,2,{cell}")).accepted()
    assert call_out.minutes == pytest.approx(minutes)


@pytest.mark.parametrize("heading", ["duration (days)", "duration (shifts)", "start (UTC)"])
def test_other_units_are_refused(saved, heading):
    table = import_call_outs(saved(f"lat,lon,{heading}\n1,2,2"))
    assert refusal(table.accepted).code == "sheet.unknown_unit"


def test_words_in_brackets_are_not_dropped_in_silence(saved):
    table = import_call_outs(saved("lat,lon,priority (1 is highest)\n1,2,1"))
    assert codes(table) == ["heading_qualified"]


@quickly
@given(
    st.dates(DAY - datetime.timedelta(2), DAY + datetime.timedelta(2)),
    st.sampled_from(["%Y-%m-%d", "%d/%m/%Y", "%m/%d/%y", "%d.%m.%Y", "%d-%b-%y", "%B %d, %Y"]),
    st.sampled_from(["date;from\n1;2;{};9:30", "from\n1;2;{} 09:30"]),
)
def test_a_call_out_is_booked_only_on_its_date(saved, date, form, columns):
    table = import_call_outs(saved("lat;lon;" + columns.format(date.strftime(form))), DAY)
    expected = (["09:30"], []) if date == DAY else ([], ["rows_other_day"])
    assert ([call_out.earliest for call_out in table.accepted()], codes(table)) == expected


def test_a_date_with_two_readings_is_told(saved):
    table = import_call_outs(saved("lat,lon,date\n1,2,03/04/2027"), datetime.date(2027, 4, 3))
    assert (len(table.items), codes(table)) == (1, ["date_either_way"])


def test_records_are_read_like_a_file():
    sheet = records_sheet([{"ST_NAME": "Elm", "LANES": 2}, {"ST_NAME": "Oak"}])
    layout = Layout({"street": ("st name",)}, [("street",)])
    table = import_table([sheet], layout, lambda row: row.text("street"))
    assert (table.items, codes(table)) == (("Elm", "Oak"), ["column_ignored"])


@quickly
@given(
    st.lists(st.tuples(st.text("añÉ ,;\"'|Я", max_size=6), st.integers(30, 200)), min_size=1),
    st.permutations(range(3)),
    st.sampled_from(",;\t|"),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]),
)
def test_a_roster_reads_the_same_however_it_is_saved(saved, people, order, separator, encoding):
    rows = [(f"A{name}z", f"{pace / 100}".replace(".", ","), "x") for name, pace in people]
    text = io.StringIO()
    csv.writer(text, delimiter=separator).writerows(
        [row[index] for index in order] for row in [("Name", "Pace", "Boots"), *rows]
    )
    table = import_roster(saved(text.getvalue().encode(encoding)))
    assert table.accepted() == tuple(
        Person(name=" ".join(f"A{name}z".split()), pace=pace / 100) for name, pace in people
    )
    assert [c.heading for c in table.account.columns if not c.field] == ["Boots"]


@quickly
@given(
    st.lists(
        st.tuples(
            st.sampled_from(["Elm", "Total", "# old", "Suma", "street", "---"]),
            st.sampled_from(["", "-", "weekly", "daily"]),
        ),
        min_size=1,
    )
)
def test_every_row_is_read_or_listed(saved, rows):
    table = import_rules(saved("\n".join(map(",".join, [("street", "frequency"), *rows]))))
    skipped = [row for numbers in table.account.skipped.values() for row in numbers]
    kept = [row for number, row in enumerate(rows, 2) if number not in skipped]
    assert [(rule.street, rule.frequency) for rule in table.accepted()] == kept
    assert all(row in kept for row in rows if row[0] in ("Elm", "Suma") and len(row[1]) > 1)


@quickly
@given(st.binary(max_size=40) | st.text('01.,;:-/"\n h%', max_size=40).map(str.encode))
def test_any_bytes_give_call_outs_or_a_worded_refusal(saved, body):
    try:
        table = import_call_outs(saved(b"lat;lon;from;minutes\n1;2;" + body), DAY)
        assert table.accepted() or table.account.skipped
    except InputError as error:
        assert error.text("en") != error.text("es")
