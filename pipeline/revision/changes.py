"""What has changed between two plans' beats."""

from collections import Counter
from itertools import pairwise

from pydantic import BaseModel, ConfigDict, Field

from pipeline.model.plan import Beat, Plan, Point

_SAME_BEAT_SHARE = 0.5


class Changes(BaseModel):
    model_config = ConfigDict(frozen=True)

    kept: tuple[str, ...] = Field(description="Beats of the new plan with the same kerbs and days.")
    changed: tuple[str, ...] = Field(description="Those with most of an old beat's kerbs.")
    added: tuple[str, ...]
    removed: tuple[str, ...] = Field(description="Beats of the old plan with no successor.")


def compare_plans(old: Plan, new: Plan) -> Changes:
    """Beats are matched by where their kerbs are, since a new map may number them differently."""
    before, after = ({beat.id: kerbsides(beat) for beat in plan.beats} for plan in (old, new))
    owner = {side: beat for beat, sides in before.items() for side in sides}
    days = {beat.id: beat.days for beat in old.beats}
    kept, changed, added, succeeded = list[str](), list[str](), [], set()
    for beat in new.beats:
        shared = Counter(owner[side] for side in sorted(after[beat.id]) if side in owner)
        heirs = (
            b for b, count in shared.most_common() if count > _SAME_BEAT_SHARE * len(before[b])
        )
        if (former := next(heirs, None)) is None:
            added.append(beat.id)
            continue
        succeeded.add(former)
        same = before[former] == after[beat.id] and days[former] == beat.days
        (kept if same else changed).append(beat.id)
    removed = tuple(beat for beat in before if beat not in succeeded)
    return Changes(kept=tuple(kept), changed=tuple(changed), added=tuple(added), removed=removed)


def kerbsides(beat: Beat) -> set[tuple[Point, Point]]:
    """The segments of street that a beat sweeps, directed so that the kerb is on their left."""
    lines = (s.line if s.side == "left" else s.line[::-1] for s in beat.steps if s.side)
    return {segment for line in lines for segment in pairwise(line)}
