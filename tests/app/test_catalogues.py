import re
from pathlib import Path
from string import Formatter

import app
from pipeline.core.messages import LANGUAGES, catalogue

PACKAGE = Path(app.__file__).parent
FILES = "|".join(path.stem for path in (PACKAGE / "locales").glob("*.toml"))


def test_each_message_is_in_every_language_with_the_same_values():
    for code, wordings in catalogue().items():
        assert set(wordings) == set(LANGUAGES), code
        values = [{part[1] for part in Formatter().parse(text)} for text in wordings.values()]
        assert values[0] - {None} == values[1] - {None}, code


def test_each_code_that_the_service_raises_has_words():
    raising = rf'(?:Problem\(\s*\d+,|Error\(|Conflict\(|Notice\(|words\()\s*"((?:{FILES})\.\w+)"'
    sources = "".join(path.read_text("utf-8") for path in PACKAGE.rglob("*.py"))
    used = set(re.findall(raising, sources))
    assert len(used) > 50
    assert used - set(catalogue()) == set()
