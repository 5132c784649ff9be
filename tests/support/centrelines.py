"""Centreline files drawn in metres."""

import json
from itertools import pairwise

from tests.support.small_plan import at


def street(*points, **fields):
    geometry = {"type": "LineString", "coordinates": [at(x / 100, y / 100) for x, y in points]}
    return {"type": "Feature", "properties": fields, "geometry": geometry}


def collection(*features):
    return json.dumps({"type": "FeatureCollection", "features": features})


def four_blocks():
    """Rows are drawn eastwards with odd numbers on the left, which is north. Oak St is one-way."""
    marks, features = (0, 100, 200), []
    for line, row, column in zip(marks, ("Oak", "Elm", "Peña"), ("1st", "2nd", "3rd"), strict=True):
        for a, b in pairwise(marks):
            flow = "FT" if row == "Oak" else "B"
            numbers = {"L_F_ADD": a + 1, "L_T_ADD": b - 1, "R_F_ADD": a + 2, "R_T_ADD": b}
            features += [
                street((a, line), (b, line), STREET=f"{row} St", ONEWAY=flow, **numbers),
                street((line, a), (line, b), STREET=f"{column} Ave", ONEWAY="B"),
            ]
    for number, feature in enumerate(features):
        feature["properties"] |= {"SEG_ID": f"{number:04}", "CODE2": f"<b>{number}</b>"}
    return features
