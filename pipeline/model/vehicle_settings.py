"""The settings of trucks and of sweeping machines."""

from typing import Self

from pydantic import Field, model_validator

from pipeline.model.setting_types import ClockTime, Place, Side, Table, refuse


class Trucks(Table):
    count: int = Field(default=2, ge=1, le=500)
    driving_side: Side = "right"
    no_cross_turn_at_signals: bool = True
    height_metres: float = Field(default=3.0, gt=0, le=6)
    width_metres: float = Field(default=2.2, gt=0, le=4)
    weight_tonnes: float = Field(default=7.5, gt=0, le=60)
    depot: Place | None = None
    tip: Place | None = None
    capacity_m3: float | None = Field(default=None, ge=0.1, le=1000)
    speed_kmh: float = Field(default=20, ge=1, le=100)
    minutes_per_stop: float = Field(default=2, ge=0, le=120)
    minutes_at_tip: float = Field(default=15, ge=0, le=240)
    shift_minutes: float = Field(default=480, ge=30, le=1440)
    start_time: ClockTime | None = None
    kerbside_pickup: bool = False
    tip_bays: int | None = Field(default=None, ge=1, le=100)
    """How many vehicles, machines too, can tip at once."""
    length_metres: float | None = Field(default=None, gt=0, le=30)
    axle_load_tonnes: float | None = Field(default=None, gt=0, le=30)


class Machine(Table):
    """The sweeping machines. A size, turn rule or depot that is unset is the trucks'."""

    sweeping_kmh: float = Field(default=8, ge=1, le=50)
    driving_kmh: float = Field(default=25, ge=1, le=100)
    shift_minutes: float = Field(default=420, ge=30, le=1440)
    start_time: ClockTime = "06:00"
    depot: Place | None = None
    count: int | None = Field(default=None, ge=1, le=1000)
    no_cross_turn_at_signals: bool | None = None
    height_metres: float | None = Field(default=None, gt=0, le=6)
    width_metres: float | None = Field(default=None, gt=0, le=4)
    weight_tonnes: float | None = Field(default=None, gt=0, le=60)
    off_side_broom: bool = True
    """Without one, the off side of a one-way street cannot be swept."""
    hopper_m3: float | None = Field(default=None, ge=0.05, le=100)
    hopper_tonnes: float | None = Field(default=None, ge=0.05, le=100)
    debris_m3_per_km: float = Field(default=0.15, gt=0, le=100)
    debris_tonnes_per_m3: float = Field(default=1, gt=0, le=3)
    tip: Place | None = None
    minutes_at_tip: float = Field(default=15, ge=0, le=240)
    water_litres: float | None = Field(default=None, ge=10, le=100_000)
    water_litres_per_km: float = Field(default=40, gt=0, le=10_000)
    water_points: tuple[Place, ...] = Field(default=(), max_length=10_000)
    hydrants: bool = False
    """Whether the map's fire hydrants are water points too."""
    water_bays: int | None = Field(default=None, ge=1, le=100)
    """How many machines can fill at once at each water point."""
    minutes_at_water: float = Field(default=10, ge=0, le=240)
    break_minutes: float = Field(default=0, ge=0, le=240)
    """Taken near the middle of the shift, and counted in it."""
    cross_turn_seconds: float = Field(default=2, ge=0, le=600)
    u_turn_seconds: float = Field(default=6, ge=0, le=600)
    leave_street_seconds: float = Field(default=1, ge=0, le=600)
    """With the two above: the driving that is worth adding to spare a driver one such move."""
    territory_seconds: float = Field(default=20, ge=0, le=600)
    """The driving that is worth adding to have a km of kerb a km nearer its territory's middle."""
    scraps_to_beats: bool = False
    """Whether kerbs that are a long way from the machine's other work go to hand sweepers."""
    sides_on_different_days: bool = False

    @model_validator(mode="after")
    def _break_fits(self) -> Self:
        if self.break_minutes > self.shift_minutes / 2:
            raise refuse("rule.break_too_long")
        return self

    @property
    def hopper_limit_m3(self) -> float | None:
        """The debris that fills the hopper, by volume or by weight, whichever comes first."""
        by_weight = self.hopper_tonnes and self.hopper_tonnes / self.debris_tonnes_per_m3
        return min(filter(None, (self.hopper_m3, by_weight)), default=None)
