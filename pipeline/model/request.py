"""What to plan on a map."""

from dataclasses import dataclass, field

from pipeline.model.plan import Zone
from pipeline.model.settings import Effort, Settings


@dataclass(frozen=True)
class PlanRequest:
    settings: Settings = field(default_factory=Settings)
    zones: tuple[Zone, ...] = ()
    effort: Effort = "normal"
    seed: int = 0
