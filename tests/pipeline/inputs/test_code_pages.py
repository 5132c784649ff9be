import pytest

from pipeline.inputs.text import decode
from tests.support.refusals import refusal


@pytest.mark.parametrize("page", ["cp1252", "mac_roman", "cp850"])
@pytest.mark.parametrize(
    "text", ["Inés Muñoz;Raúl Díaz", "João;Conceição;Luísa", "Jörg Müller;Schäfer;Hauptstraße"]
)
def test_western_code_pages_are_told_apart(text, page):
    assert decode(text.encode(page)) == text


@pytest.mark.parametrize("text", ["Nº 5, 1ºA", "O’Higgins – 20 m²", "Mònica", "Søren", "l’Église"])
def test_windows_punctuation_and_lone_accents_are_read(text):
    assert decode(text.encode("cp1252")) == text


@pytest.mark.parametrize(
    ("text", "page"),
    [("Paweł", "cp1250"), ("Petrović", "cp1250"), ("Jiří Dvořák", "cp852"), ("Yılmaz", "cp1254"),
     ("Aydın", "cp857"), ("Иван", "cp1251"), ("Νίκος", "cp1253"), ("中山路", "gbk"),
     ("Bogotá", "cp850"), ("Luís", "mac_roman")],
)  # fmt: skip
def test_other_or_doubtful_text_is_refused(text, page):
    assert refusal(decode, f"name\n{text}\n".encode(page)).code == "file.unknown_code_page"
