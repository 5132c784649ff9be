"""The tuning of the beat searches. How long they go on is a `Budget`'s business."""

from typing import Self

from pydantic import Field, model_validator

from pipeline.core.search import Params


class BorderParams(Params):
    """One pass of annealing. Costs are a `Goal`'s, and overruns count in shifts."""

    sweeps: float = Field(default=1, ge=0, description="As a multiple of the budget's.")
    hottest: float = Field(default=0.04, gt=0, description="The first temperature.")
    coldest: float = Field(default=0.006, gt=0, description="The last temperature.")
    lowest_price: float = Field(default=3, gt=0, description="Of an overrun.")
    highest_price: float = Field(default=10_000, gt=0, description="Of an overrun.")
    rise: float = Field(default=1.08, ge=1, description="Of a price, for each sweep overrun.")
    fall: float = Field(default=0.985, gt=0, le=1, description="For each sweep that a beat fits.")
    overrun_step: float = Field(
        default=0.01, ge=0, description="Added to any overrun, so its last seconds matter."
    )
    swap_share: float = Field(default=0.6, ge=0, le=1, description="Moves that take a unit back.")
    focus_share: float = Field(default=0.25, ge=0, le=1, description="Moves near an overrun.")
    opening_share: float = Field(
        default=0, ge=0, le=1, description="Moves that start a beat. At 0, none may end either."
    )

    @model_validator(mode="after")
    def _is_in_order(self) -> Self:
        if self.coldest > self.hottest:
            raise ValueError("coldest is above hottest")
        if self.lowest_price > self.highest_price:
            raise ValueError("lowest_price is above highest_price")
        if self.swap_share + self.opening_share > 1:
            raise ValueError("swap_share and opening_share add up to more than 1")
        return self


class PackingParams(Params):
    """Annealing in which full beats drain the others. A beat's fullness is worth 1."""

    per_beat: float = Field(default=0.15, ge=0, description="The cost of a beat.")
    shape: float = Field(default=0.15, ge=0, description="The weight of its shape.")
    idle: float = Field(default=2.5, ge=0, description="The weight of its walking.")
    spare_beats: int = Field(default=2, ge=0, description="How many more than at first may open.")
    glance_share: float = Field(
        default=0.25, ge=0, le=1, description="Of the sweeps, for a first try where there is room."
    )
    passes: tuple[BorderParams, ...] = Field(
        default=(
            BorderParams(sweeps=6, hottest=0.06, coldest=0.01, focus_share=0.1, opening_share=0.01),
            BorderParams(sweeps=1, hottest=0.012, lowest_price=6, rise=1.3, opening_share=0.03),
        ),
        description="Each carries on from the one before. The last must make every beat fit.",
    )


class EliminationParams(Params):
    """Merging the shortest beat into a neighbour, and passing the excess on."""

    shape: float = Field(default=0.1, ge=0, description="The weight of a beat's shape.")
    idle: float = Field(default=3, ge=0, description="The weight of its walking.")
    uneven: float = Field(default=4, ge=0, description="Draws the excess towards spare minutes.")
    fullest: float = Field(
        default=0.992, gt=0, le=1, description="Shifts fuller than this on average are not tried."
    )
    fullest_to_retry: float = Field(default=0.98, gt=0, le=1, description="Nor tried twice.")
    attempt: BorderParams = Field(
        default=BorderParams(sweeps=3, hottest=0.02, coldest=0.01, focus_share=0.8),
        description="It ends as soon as every beat fits.",
    )


class SettlingParams(Params):
    """Evening out and tidying a fixed number of beats."""

    uneven: float = Field(default=8, ge=0, description="The weight of unequal lengths.")
    uneven_for_fixed_staff: float = Field(default=60, ge=0, description="With staff to spare.")
    rounds: tuple[tuple[BorderParams, ...], ...] = Field(
        default=(
            (
                BorderParams(sweeps=4, hottest=0.12, coldest=0.015, lowest_price=6),
                BorderParams(sweeps=1, hottest=0.015, lowest_price=20, rise=1.3),
            ),
            (BorderParams(sweeps=6, hottest=0.16, lowest_price=1000),),
        ),
        description="Each starts from the best so far. Very full beats may never all fit again "
        "once loosened, so the last round lets none run over.",
    )
    window_beats: int = Field(default=7, ge=2, description="Neighbours solved again as one MIP.")
    window_units: int = Field(default=110, ge=1, description="A window stops growing at this.")


class DiveParams(Params):
    """Column generation, with the surest segments fixed a few at a time."""

    fixed_at_once: float = Field(default=0.12, gt=0, le=1, description="Of the beats still open.")
    short_share: float = Field(
        default=0.8, ge=0, le=1, description="Of the longest. A shorter segment is not fixed yet."
    )
    pool_per_unit: int = Field(default=8, ge=0, description="Segments kept for the next step.")
    smoothing: float = Field(default=0.6, ge=0, lt=1, description="The old duals' share.")
    mip_columns: int = Field(default=300, ge=0, description="Segments offered to the last MIP.")
    mip_nodes: int = Field(default=30, ge=1, description="Its branch-and-bound nodes.")


class BeatParams(Params):
    """All that tunes how a district is shared among beats."""

    packing: PackingParams = PackingParams()
    elimination: EliminationParams = EliminationParams()
    settling: SettlingParams = SettlingParams()
    dive: DiveParams = DiveParams()
    splitting_share: float = Field(
        default=0.6, ge=0, description="Of the sweeps, for a search over the sides of blocks."
    )
    scrap_share: float = Field(
        default=1 / 30, ge=0, le=1, description="Of a shift. A smaller unit is tied to a neighbour."
    )
    bundle_share: float = Field(default=1 / 3, ge=0, le=1, description="The most so tied together.")
    promotion_beats: int = Field(
        default=8, ge=1, description="Solved again when blocks join a higher frequency."
    )


USUAL = BeatParams()
