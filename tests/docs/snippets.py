"""Finds the fenced blocks of the README and the docs."""

import re
from pathlib import Path
from textwrap import dedent
from typing import NamedTuple

ROOT = Path(__file__).parents[2]
PAGES = [*sorted(ROOT.glob("*.md")), *sorted(ROOT.glob("docs/**/*.md"))]

_FENCED = re.compile(r"^( *)```([^\n]*)\n(.*?)^\1```", re.DOTALL | re.MULTILINE)
_SPELLINGS = {"bash": "sh", "shell": "sh", "py": "python"}


class Snippet(NamedTuple):
    line: int
    language: str
    options: str
    text: str

    @property
    def is_code(self):
        return self.language in ("sh", "python")

    @property
    def file_name(self):
        named = re.search(r'title="([^"]+)"', self.options)
        return named and named[1]


def snippets_in(markdown):
    found = []
    for block in _FENCED.finditer(markdown):
        language, _, options = block[2].strip().partition(" ")
        line = markdown.count("\n", 0, block.start()) + 1
        found.append(Snippet(line, _SPELLINGS.get(language, language), options, dedent(block[3])))
    return found
