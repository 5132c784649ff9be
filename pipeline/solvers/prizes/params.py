"""How the search for prizes is tuned."""

from typing import Self

from pydantic import Field, model_validator

from pipeline.core.search import Params


class PrizeParams(Params):
    """Prices and penalties are for a tick of time, as multiples of the prize collected per tick."""

    longest_round: int = Field(2000, ge=1, description="In PyVRP's iterations.")
    iterations_per_visit: int = Field(20, ge=1, description="A round's length, below the longest.")
    lowest_price: float = Field(0.03, ge=0, description="Each round draws its price of time.")
    highest_price: float = Field(0.3, ge=0)
    priced_share: float = Field(0.75, ge=0, le=1, description="Of a round, while time has a price.")
    priced_penalty: float = Field(2, gt=0, description="For lateness at first, in that part.")
    highest_penalty: float = Field(1000, ge=1, description="The rest of the round starts with it.")
    history: int = Field(60, ge=1, description="The length of PyVRP's late-acceptance list.")
    neighbours: int = Field(25, ge=1, description="Of each visit, for PyVRP's moves.")

    @model_validator(mode="after")
    def _ranges_rise(self) -> Self:
        if self.lowest_price > self.highest_price or self.priced_penalty > self.highest_penalty:
            raise ValueError("no price or penalty may be above the highest")
        return self
