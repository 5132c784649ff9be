"""Tags that are Sweepplan's own. A map made from a city's centrelines has them."""

ODD_SIDE_TAG = "sweepplan:odd_side"
"""On a way: `left` or `right`, as its house numbers tell."""

SEGMENT_TAG = "sweepplan:segment"
"""On a way: its id in the city's GIS."""

BUILT_UP_TAG = "sweepplan:built_up"
"""On a way: `yes` where it is in town, however few streets are near it."""
