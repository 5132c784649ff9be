"""Overpass reports a failed query in a remark, at the end of an answer that looks whole."""

from pipeline.core.errors import InputError
from pipeline.inputs.names import tidy


def refuse_failed_query(remark: str) -> None:
    if "error" in remark.lower():
        raise InputError("map.failed_query", remark=tidy(remark)[:200])
