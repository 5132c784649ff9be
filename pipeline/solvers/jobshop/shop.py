"""Jobs whose operations follow each other and share resources. Times are whole numbers."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TypeAlias

Starts: TypeAlias = list[list[int]]
"""When each job starts each of its operations."""


@dataclass(frozen=True, slots=True)
class Operation:
    duration: int
    resources: tuple[Hashable, ...] = ()
    """It holds one place in each for all its duration."""
    earliest: int = 0
    latest: int | None = None
    """With `earliest`, the bounds on its start."""
    may_wait: bool = True
    """False: it starts the moment that the one before it ends."""


@dataclass(frozen=True)
class Job:
    operations: Sequence[Operation]
    longest: int | None = None
    """From its first start to its last end."""


@dataclass(frozen=True)
class Shop:
    jobs: Sequence[Job]
    capacities: Mapping[Hashable, int] = field(default_factory=dict)
    """Places in each resource. One that is not listed has one."""

    def capacity(self, resource: Hashable) -> int:
        return self.capacities.get(resource, 1)

    def makespan(self, starts: Starts) -> int:
        pairs = zip(self.jobs, starts, strict=True)
        return max((own[-1] + job.operations[-1].duration for job, own in pairs if own), default=0)

    def waiting(self, starts: Starts) -> int:
        """Between operations. Starting late is no waiting."""
        return sum(
            own[-1] - own[0] - sum(operation.duration for operation in job.operations[:-1])
            for job, own in zip(self.jobs, starts, strict=True)
            if own
        )

    def keeps_limits(self, starts: Starts) -> bool:
        """Whether no operation is late or waits where it may not, and no job lasts too long."""
        for job, own in zip(self.jobs, starts, strict=True):
            ready = None
            for operation, start in zip(job.operations, own, strict=True):
                is_late = operation.latest is not None and start > operation.latest
                if is_late or (not operation.may_wait and ready not in (None, start)):
                    return False
                ready = start + operation.duration
            if ready is not None and job.longest is not None and ready - own[0] > job.longest:
                return False
        return True
