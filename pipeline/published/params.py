"""The paper's constants, the penalties that keep it feasible, and its limits at each effort."""

from pydantic import Field

from pipeline.core.search import Params
from pipeline.model.settings import Effort


class PublishedParams(Params):
    """Penalties are in units of a shape's score, which is about 1 for a poor but lawful shape."""

    most_blocks: int = Field(8, ge=1, description="In a segment.")
    hull_over_area: float = Field(1.5, ge=1, description="A segment above this is ragged.")
    merged_within_metres: float = Field(20, ge=0, description="Piles this near become one.")
    ragged: float = Field(4, ge=0, description="For a ragged segment, and the most a shape scores.")
    short: float = Field(10, ge=0, description="For a short segment; up to twice this if shorter.")
    extra_sweeper: float = Field(40, ge=0, description="For each beat beyond the staff.")
    segments_per_size: int = Field(60_000, ge=1, description="Beyond this, the most compact.")
    shortlist: int = Field(2_500, ge=1, description="Segments that the integer model is given.")
    nodes: int = Field(50, ge=1, description="Of branch and bound, on the partition.")
    seconds: float = Field(30, gt=0, description="In place of nodes, where a solver needs that.")


PARAMS: dict[Effort, PublishedParams] = {
    "quick": PublishedParams(segments_per_size=25_000, shortlist=1_000, nodes=1, seconds=10),
    "normal": PublishedParams(),
    "thorough": PublishedParams(segments_per_size=200_000, shortlist=6_000, nodes=200, seconds=60),
}
