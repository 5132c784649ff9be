"""How the default back end is tuned."""

from pydantic import Field

from pipeline.core.search import Params


class TspParams(Params):
    """How long it searches is set by the effort, in `branch_and_cut.BUDGETS`."""

    neighbours: int = Field(5, ge=1, description="Arcs from each stop for 3-opt, by each ranking.")
    longest_kick: int = Field(15, ge=1, description="Stops in each stretch that a kick moves.")
    kicks_per_walk: int = Field(30, ge=1, description="Once in so many, a longer tour may stay.")
    arcs_priced_per_stop: int = Field(5, ge=1, description="Added to the LP at a time.")
    most_arcs_to_branch_on: int = Field(40_000, ge=0, description="With more, it ends at the root.")
    nodes_per_rounding: int = Field(4, ge=1, description="Between tours rounded from the LP.")
    nodes_per_cleaning: int = Field(20, ge=1, description="Between removals of slack cuts.")
