"""Reads any table by its headings, wherever they stand and however they are spelt."""

from collections.abc import Collection, Sequence
from pathlib import Path

from pipeline.inputs.columns import Columns, Layout
from pipeline.inputs.importing import import_table
from pipeline.inputs.rows import Model, Row, T

__all__ = ["Columns", "Model", "Row", "T", "read_table"]


def read_table(path: Path, columns: Columns, needed: Sequence[Collection[str]]) -> list[Row]:
    """The rows of a CSV or XLSX file, without the account that `import_table` gives."""
    return list(import_table(path, Layout(columns, needed), lambda row: row).accepted())
