import io

import openpyxl
import pytest

from pipeline.inputs import limits
from pipeline.inputs.names import fold, nearest
from pipeline.inputs.tables import read_roster, read_rules
from pipeline.model.settings import Person, Rule
from tests.support.refusals import refusal

RULES = (
    Rule(street="Peñón, el", frequency="alternate", effort=1.5),
    Rule(street="25", service="machine"),
)
PLAIN = 'street,frequency,effort,service\n"Peñón, el",alternate,1.5,\n25,,,machine\n'
SPANISH = (
    "Barrido de calles, otoño;;;;\r\n\r\n"
    "CALLE;Notas;Frecuencia;Esfuerzo (factor);Servicio\r\n"
    ' Peñón, el ;"dos\r\nlíneas";DIA POR MEDIO;1,5;-\r\n;;;;\r\nMitre;;;;\r\n25;;;;Máquina\r\n'
)


def workbook(*sheets):
    book, buffer = openpyxl.Workbook(), io.BytesIO()
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
    book.save(buffer)
    return buffer.getvalue()


SAME_RULES = {
    "plain": PLAIN.encode(),
    "with a mark": PLAIN.encode("utf-8-sig"),
    "old Mac line ends": PLAIN.replace("\n", "\r").encode(),
    "ruled total": f"{PLAIN}=====\nTotal:,,1.5,\n".encode(),
    "per cent": PLAIN.replace("1.5", "150%").encode(),
    "separator line": f"sep=,\n{PLAIN}".encode(),
    "repeated headings": PLAIN.replace("\n25", f"\n{PLAIN.split()[0]}\n25").encode(),
    "Spanish Excel": SPANISH.encode("cp1252"),
    "Unicode text": SPANISH.replace(";", "\t").encode("utf-16"),
    "workbook": workbook(
        [["Notes on each street"]],
        [
            ["Autumn"],
            [],
            [None, "Street name", "Frequency", "Effort", "Service"],
            [None, "Peñón, el", "Alternate days", 1.5],
            [None, 25.0, None, None, "Machine"],
        ],
    ),
}


@pytest.fixture
def saved(tmp_path):
    def save(content):
        (tmp_path / "upload").write_bytes(content.encode() if isinstance(content, str) else content)
        return tmp_path / "upload"

    return save


@pytest.mark.parametrize("form", SAME_RULES)
def test_rules_are_read_however_they_were_saved(saved, form):
    assert read_rules(saved(SAME_RULES[form])) == RULES


def test_rules_by_class(saved):
    rules = read_rules(saved("Class;Frequency\nLiving street;weekly"))
    assert rules == (Rule(highway="living_street", frequency="weekly"),)


def test_a_roster(saved):
    roster = read_roster(saved("Nombre;Ritmo;Base;Zona\nAna Núñez;0,9;Corralón;Norte\nLuis;;;"))
    assert roster == (
        Person(name="Ana Núñez", pace=0.9, base="Corralón", zone="Norte"),
        Person(name="Luis"),
    )


@pytest.mark.parametrize("text", ["name\nNúñez, Ana\n", 'name\n"Núñez, Ana"\n'])
def test_a_roster_of_one_column_keeps_its_commas(saved, text):
    assert read_roster(saved(text)) == (Person(name="Núñez, Ana"),)


@pytest.mark.parametrize(
    ("content", "code", "words"),
    [
        ("", "empty", ""),
        (b"\xd0\xcf\x11\xe0 an old .xls", "unknown_format", ".xlsx"),
        ("Mitre,daily\n", "no_headings", "street, highway"),
        ("street,notes\nMitre,x\n", "missing_column", "frequency / service / effort"),
        ("street,frequency,efort\nMitre,daily,2\n", "misspelt_column", "Did you mean effort"),
        ("street,calle,effort\na,b,1\n", "column_twice", "“street” and “calle”"),
        ("street,effort\n", "no_rows", ""),
        ("street,effort\n\n,2\n", "blank", "Row 3"),
        ("street,effort\nMitre,1,5\n", "extra_cells", "Row 2"),
        ('street,effort\n"Mitre,2\nRoca,2\n', "open_quote", "Row 2"),
        ("street,effort\nMitre,much\n", "not_a_number", "Row 2 has “much” under “effort”"),
        ("Calle;Esfuerzo\nMitre;15\n", "too_high", "under “Esfuerzo”. Use 5 or less"),
        ("street,effort\nMitre,0\n", "too_low", "Use 0.1 or more"),
        ("street,frequency\nMitre,often\n", "not_a_choice", "daily, alternate, weekly"),
        (f"street,effort\n{'x' * 300},1\n", "invalid", "Row 2"),
    ],
)
def test_a_bad_table_is_refused_with_its_row_and_cause(saved, content, code, words):
    notice = refusal(read_rules, saved(content))
    assert notice.code == f"sheet.{code}"
    assert words in notice.text()


def test_a_workbook_cut_short_is_refused(saved):
    assert refusal(read_rules, saved(SAME_RULES["workbook"][:900])).code == "file.damaged_archive"


def test_the_limit_on_rows(saved, monkeypatch):
    monkeypatch.setattr(limits, "MAX_TABLE_ROWS", 1)
    assert refusal(read_rules, saved(PLAIN)).code == "sheet.too_many_rows"


def test_names_match_without_case_or_accents():
    assert fold(" SAN  MARTÍN") == fold("San Marti\u0301n") == "san martin"
    assert fold("Straße") == fold("STRASSE")
    assert fold("ガ") != fold("カ")


@pytest.mark.parametrize(
    ("typed", "meant"),
    [("belgano", "Belgrano"), ("Mitre", "Avenida Bartolomé Mitre"), ("Zz", None)],
)
def test_the_nearest_name(typed, meant):
    assert nearest(typed, ["Belgrano", "Avenida Bartolomé Mitre", "Roca"]) == meant
