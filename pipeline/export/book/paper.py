"""The document, and text in any script. Lengths are points from the page's top left corner."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Literal

import noto_cjk_sans_jp_regular
import pymupdf_fonts
from fpdf import FPDF

from pipeline.export.book.spelling import Speller, main_letters
from pipeline.export.job import ExportJob

MARGIN, FOOT = 32, 38
BLACK, DARK, GREY, PALE, WHITE = 0, 70, 140, 225, 255
# Latin, Greek and Cyrillic need no shaping, which makes text several times slower to set.
_NEEDS_SHAPING = re.compile("[\u0300-\u036f\u0590-\u1dff\u200c-\u200f\ufb1d-\ufeff]")
_RTL = "\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufefc"
# Set on its own: within a left-to-right line, fpdf2 misplaces the numbers in such a name.
_RTL_NAME = re.compile(rf"([{_RTL}](?:[{_RTL}\d\s.'\"/-]*[{_RTL}\d])?)")


class Paper(FPDF):
    def __init__(self, job: ExportJob, fonts: Path) -> None:
        super().__init__(unit="pt", format=job.paper)
        self.job = job
        self.right, self.bottom = self.w - MARGIN, self.h - FOOT
        self.set_auto_page_break(False)
        self.alias_nb_pages(None)  # type: ignore[arg-type]  # "{nb}" in a name is no page count
        self.c_margin = 0
        self.set_title(job.title)
        self.set_creator("Sweepplan")
        self.set_lang(job.language)
        for style, code in (("", "figo"), ("B", "figbo")):
            (fonts / f"{code}.ttf").write_bytes(pymupdf_fonts.myfont(code))
            self.add_font("firago", style, fonts / f"{code}.ttf")
        self._spell = Speller(job.whole.latin_names)
        self._widths: dict[tuple[str, bool], float] = {}

    def footer(self) -> None:
        top = self.bottom + 8
        credit = f"{self.job.say('credit')} · {self.job.say('page', n=self.page_no())}"
        self.put(self.right, top, credit, 7, align="right", ink=DARK)
        self.put(MARGIN, top, self.shortened(self.job.title, 7, 300), 7, ink=DARK)
        if self._spell.has_respelt:
            self.put(MARGIN, top + 9, self.job.say("respelt"), 7, ink=DARK)

    def titled_page(self, title: str, *, bookmark: bool) -> None:
        """Starts a page, with the title across its top."""
        self.add_page()
        if bookmark:
            self.start_section(title)
        shown = self.shortened(title, 20, self.right - MARGIN, bold=True)
        self.put(MARGIN, MARGIN, shown, 20, bold=True)

    def measure(self, text: str, size: float, bold: bool = False) -> float:
        if (text, bold) not in self._widths:
            runs = self._runs(text, 10, bold)
            self._widths[text, bold] = sum(map(self.get_string_width, runs)) / 10
        return self._widths[text, bold] * size

    def put(
        self,
        x: float,
        top: float,
        text: str,
        size: float,
        *,
        bold: bool = False,
        align: Literal["left", "centre", "right"] = "left",
        ink: int = BLACK,
    ) -> None:
        """One line, `size` high."""
        width = self.measure(text, size, bold)
        self.set_text_color(ink)
        # Set directly, as set_xy would count a negative x from the page's right edge.
        self.x, self.y = x - width * {"left": 0, "centre": 0.5, "right": 1}[align], top
        for run in self._runs(text, size, bold):
            self.cell(None, size, run)

    def wrap(self, text: str, size: float, width: float) -> list[str]:
        """Breaks at spaces, but not before a unit, and inside a word only if no line holds it."""
        lines, used, space = [""], 0.0, self.measure(" ", size)
        for word in re.split(r"\s+(?!(?:k?m|ft|mi)\b[.,]?(?:\s|$))", self._spell(text).strip()):
            for piece in self._pieces(word, size, width):
                needed = self.measure(piece, size)
                if lines[-1] and used + space + needed > width:
                    lines.append("")
                used = used + space + needed if lines[-1] else needed
                lines[-1] = f"{lines[-1]} {piece}".lstrip()
        return lines

    def shortened(self, text: str, size: float, width: float, bold: bool = False) -> str:
        text = self._spell(text)
        if self.measure(text, size, bold) <= width:
            return text
        return next(self._pieces(text, size, width - size, bold)).rstrip() + "…"

    def pen(self, ink: int, width: float, fill: int = WHITE, dash: float = 0) -> None:
        self.set_draw_color(ink)
        self.set_fill_color(fill)
        self.set_line_width(width)
        self.set_dash_pattern(dash, dash * 1.6)

    def _pieces(self, text: str, size: float, width: float, bold: bool = False) -> Iterator[str]:
        start, used = 0, 0.0
        if self.measure(text, size, bold) > width:
            for index, letter in enumerate(text):
                used += (needed := self.measure(letter, size, bold))
                if used > width and index > start:
                    yield text[start:index]
                    start, used = index, needed
        yield text[start:]

    def _runs(self, text: str, size: float, bold: bool) -> Iterator[str]:
        """Yields each piece that runs one way, fit to print, with its font and engine chosen."""
        text = self._spell(text)
        if "cjk" not in self.fonts and not main_letters().issuperset(text.replace("\u200e", "")):
            # Reading this font takes about a second, so only books that need it do.
            self.add_font("cjk", "", str(noto_cjk_sans_jp_regular.FONT_PATH))
            self.set_fallback_fonts(["cjk"], exact_match=False)
        self.set_font("firago", "B" if bold else "", size)
        for index, run in enumerate(_RTL_NAME.split(text)):
            if run := run.replace("\u200e", ""):
                direction = "rtl" if index % 2 else "ltr"
                self.set_text_shaping(bool(_NEEDS_SHAPING.search(run)), direction=direction)
                yield run


@contextmanager
def blank_paper(job: ExportJob) -> Iterator[Paper]:
    with TemporaryDirectory(ignore_cleanup_errors=True) as fonts:
        yield Paper(job, Path(fonts))
