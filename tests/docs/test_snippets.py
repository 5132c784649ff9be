"""Every Python and shell snippet of the README and the docs runs, a page at a time."""

from contextlib import ExitStack

import pytest

from tests.docs.reader import Reader
from tests.docs.snippets import PAGES, ROOT, snippets_in

SNIPPETS = {str(page.relative_to(ROOT)): snippets_in(page.read_text("utf-8")) for page in PAGES}
WITH_CODE = [page for page, found in SNIPPETS.items() if any(each.is_code for each in found)]


@pytest.fixture
def reader(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with ExitStack() as stack:
        yield Reader(stack, monkeypatch)


@pytest.mark.parametrize("page", WITH_CODE)
def test_a_pages_snippets_run(reader, page):
    for snippet in SNIPPETS[page]:
        print(f"== {page}:{snippet.line}")
        reader.follow(snippet)


def test_every_block_names_its_language_so_that_none_is_passed_over():
    assert "README.md" in WITH_CODE
    blocks = [(page, each) for page, found in SNIPPETS.items() for each in found]
    assert [(page, each.line) for page, each in blocks if each.language in ("", "console")] == []


@pytest.mark.parametrize(
    ("language", "text", "error"),
    [
        ("sh", "sweepplan sample --no-such-flag", AssertionError),
        ("bash", "false | cat\ntrue", AssertionError),
        ("sh", "make no-such-target", AssertionError),
        ("sh", "docker compose logs no-such-service", AssertionError),
        ("sh no-run", "if true", Exception),
        ("python", "from pipeline import no_such_name", ImportError),
    ],
)
def test_a_wrong_snippet_fails(reader, language, text, error):
    (snippet,) = snippets_in(f"Words.\n\n```{language}\n{text}\n```\n")
    with pytest.raises(error):
        reader.follow(snippet)


def test_a_titled_block_is_a_file_for_the_snippets_below(reader):
    for snippet in snippets_in(
        '```csv title="a.csv"\nx\n```\n```py\nn = open("a.csv").read()\n```'
    ):
        reader.follow(snippet)
    assert reader.names["n"] == "x\n"
