"""A plan's figures. Daily figures are means over the cycle."""

from pydantic import BaseModel, ConfigDict, Field


class Figures(BaseModel):
    """Quantities that add up over zones."""

    model_config = ConfigDict(frozen=True)

    blocks: int = Field(0, description="Closed blocks swept by hand.")
    runs: int = Field(0, description="Runs of kerb that belong to no shift-sized block.")
    medians: int = 0
    manual_km: float = 0
    machine_km: float = 0
    none_km: float = 0
    walked_km: float = Field(0, description="Walking without sweeping, over all beats.")
    beats: int = 0
    short_beats: int = 0
    beats_floor: int = Field(0, description="Sweeping minutes over the shift, rounded up.")
    beats_bound: int = Field(0, description="No plan under these settings has fewer beats.")
    split_saving: int = Field(0, description="Sweepers that split_blocks saves, or would save.")
    sweepers: int = Field(0, description="People at work on a day.")
    sweepers_needed: int = Field(0, description="The fewest found, whatever number is fixed.")
    staff_with_reserve: int = Field(0, description="People to employ, allowing for absence.")
    staff_today: int | None = None
    piles: int = 0
    piles_bound: int = Field(
        0, description="No order of the same walks needs fewer piles. 0 where it is not known."
    )
    stranded_piles: int = 0
    trucks: int = 0
    truck_km: float = 0
    truck_hours: float = 0
    machines: int = 0
    machine_route_km: float = 0
    machine_hours: float = 0
    machine_unreachable_km: float = 0
    machine_swept_km: float = Field(0, description="The part of machine_route_km with brooms down.")
    machine_left_km: float = Field(0, description="Machine kerb left unswept, for any reason.")
    machine_shifts: int = Field(0, description="Days worked by machines, over the whole cycle.")
    machine_tips: float = 0
    machine_refills: float = 0
    machine_cross_turns: float = Field(0, description="Turns across oncoming traffic.")
    machine_u_turns: float = 0
    machine_streets_left: float = Field(
        0, description="Times that a machine turns off a street whose next kerb is also its own."
    )
    machine_bound_km: float = Field(0, description="No legal routes drive less on the mean day.")
    machines_bound: int = Field(0, description="The busiest day's work needs this many at least.")
    one_more_machine_km: float = Field(
        0, description="Kerb left by a fixed fleet that one more machine would sweep."
    )
    usual_piles: int = Field(0, description="Common practice: a pile at every corner.")
    usual_truck_km: float = Field(0, description="Common practice: driving every swept street.")
    yearly_cost: float = 0
    yearly_fuel_litres: float = 0
    usual_yearly_cost: float = 0
    usual_yearly_fuel_litres: float = 0


class ZoneSummary(Figures):
    name: str
    staff_missing: int = Field(0, description="Sweepers needed beyond the fixed number.")
    overtime_minutes: int | None = Field(
        None, description="A longer shift by this much lets the fixed number do the work."
    )
    truck_order_gap: float | None = Field(
        None, description="Largest gap between a stop order and its proven bound, as a share."
    )
    district_pile_bounds: dict[str, int] = Field(
        default_factory=dict, description="The parts of piles_bound, by the prefix of ids."
    )
    machines_bound_by_day: tuple[int, ...] = Field((), description="For each day of the cycle.")


class TimetableSummary(BaseModel):
    """What the timetable gains on first come, first served, which `queue_` figures describe."""

    model_config = ConfigDict(frozen=True)

    clashes: int = Field(description="Arrivals that would find a bay or a narrow street full.")
    ends_minute: float = Field(description="When the last vehicle that uses one is done.")
    waiting_minutes: float = Field(description="Away from the depot, on the day with the most.")
    queue_ends_minute: float
    queue_waiting_minutes: float


class Summary(Figures):
    beats_gap: float = Field(0, description="beats over beats_bound, minus one.")
    piles_gap: float = Field(0, description="piles over piles_bound, minus one.")
    shortest_minutes: float = 0
    longest_minutes: float = 0
    currency: str = ""
    zones: tuple[ZoneSummary, ...] = ()
    machine_gap: float = Field(0, description="machine_route_km over its bound, minus one.")
    machine_overlap: float = Field(
        0, description="Share of swept kerb whose other side is another machine's on the same day."
    )
    machine_spread_km: float = Field(
        0, description="Mean distance of swept kerb from the middle of its machine's territory."
    )
    machine_hours_by_day: tuple[float, ...] = Field((), description="For each day of the cycle.")
    timetable: TimetableSummary | None = Field(None, description="Only where vehicles would clash.")
