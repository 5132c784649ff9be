"""How the fleet search is tuned."""

from typing import Self

from pydantic import Field, model_validator

from pipeline.core.search import Params


class FleetParams(Params):
    """Temperatures are shares of the mean drive between two jobs."""

    over_mean: float = Field(0.03, ge=0, description="A day may pass the mean by this share.")
    hottest: float = Field(0.3, gt=0)
    coldest: float = Field(0.04, gt=0)
    moves_per_iteration: float = Field(5, gt=0, description="For each job and fleet iteration.")
    steps: int = Field(60, ge=1, description="Temperatures between the hottest and the coldest.")
    neighbours: int = Field(12, ge=1, description="The nearest jobs that annealing may go on to.")
    few_jobs: int = Field(7, ge=1, description="Up to so many go to PyVRP, which seldom misses.")
    crowding: float = Field(
        1.15, ge=1, description="Fewer vehicles are tried if their days are within this of fitting."
    )
    reload_unevenness: float = Field(
        0.1, ge=0, description="With reloads, days may pass the mean by this over the vehicles."
    )
    worth_rebalancing: float = Field(1.02, ge=1, description="Times the longest day so allowed.")
    reload_neighbours: int = Field(40, ge=1, description="PyVRP's neighbours of each way.")

    @model_validator(mode="after")
    def _cools(self) -> Self:
        if self.coldest > self.hottest:
            raise ValueError("coldest must not be above hottest")
        return self
