"""What every plan and every edit derives from a town, and is quicker to load than to derive."""

from pipeline.beats.unavoidable import footways
from pipeline.check.tracing import arcs_by_start
from pipeline.routing.access import dead_end_depths
from pipeline.streets.narrow import narrow_stretches
from pipeline.streets.town import Town
from pipeline.summary.comparison import junctions


def with_indexes(town: Town) -> Town:
    """The same town, which now remembers them."""
    graph = town.driving(town.settings.trucks)
    _ = graph.circuits, graph.heads, graph.states_of
    _ = town.arc_of_kerb, town.face_of, town.piece_of
    arcs_by_start(town)
    footways(town)
    narrow_stretches(town)
    dead_end_depths(town, graph)
    swept = (arc for arc, duty in enumerate(town.duties) if duty.service == "manual")
    junctions(town, town.settings.piles.reach_metres, map(town.network.tail, swept))
    _ = town.network.middles
    vars(town.network).pop("geometries", None)  # These are quicker to make again than to load.
    return town
