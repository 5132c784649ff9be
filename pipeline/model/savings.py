"""What a plan saves on a city's present routes, and on top of that with a few other signs."""

from pydantic import BaseModel, Field

from pipeline.model.plan import Point
from pipeline.model.settings import Rule


class FleetCost(BaseModel):
    machines: int = Field(description="On the busiest day.")
    hours: float = Field(description="Of all machines, on the cycle's mean day.")
    waiting_hours: float = Field(description="Those of them spent on breaks, or until a window.")
    km: float = Field(description="Driven on the mean day.")
    yearly_cost: float = Field(description="Of those hours and their fuel, at `settings.costs`.")


class Comparison(BaseModel):
    routes: int = Field(description="How many the schedule names.")
    unnamed_km: float = Field(description="Kerb on none of them, costed as one more route.")
    today: FleetCost
    plan: FleetCost


class SignChange(BaseModel):
    """Its savings come on top of those of the changes before it."""

    streets: list[str]
    kerbs: list[str]
    metres: int
    at: Point
    old: str = Field(examples=["Tu[1,3] 07:00-08:00"])
    new: str = Field(examples=["Tu[1,3] 12:00-14:00"])
    machines_saved: int = Field(description="On the busiest day.")
    shifts_saved: int = Field(description="In the cycle.")
    hours_saved: float = Field(description="On the cycle's mean day.")
    km_saved: float = Field(description="On the cycle's mean day.")
    yearly_saving: float


class Savings(BaseModel):
    currency: str
    comparison: Comparison | None = Field(None, description="Where rules name today's routes.")
    sign_changes: list[SignChange]
    rules: list[Rule] = Field(description="The plan's rules with those changes made, if any.")
