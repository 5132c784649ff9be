"""A published town of machines, whose positions the tests send."""

import math
import time
from datetime import UTC, datetime
from functools import cache

from tests.support.crews import Published
from tests.support.drives import drive, kerb_at, machine_plan_of
from tests.support.maps import grid

ROW = "a0 b0 c0 d0 e0 f0"


@cache
def weekly_grid():
    """Five blocks by two, all swept on Mondays and Tuesdays but Row 0, which has only Mondays."""
    sketch = grid(5, 2)
    sketch.nodes(house=(150, -12), other=(250, 12))
    sketch.tag("house", addr__street="Row 0", addr__housenumber="14")
    sketch.tag("other", addr__street="Row 0", addr__housenumber="51")
    rules = [{"street": name, "when": "Mo,Tu"} for name in ("Row 1", "Row 2")]
    rules += [{"street": f"Street {letter}", "when": "Mo,Tu"} for letter in "ABCDEF"]
    rules.append({"street": "Row 0", "when": "Mo"})
    return sketch, machine_plan_of(
        sketch, rules=rules, calendar={"weeks": 1}, machine={"shift_minutes": 600}
    )


def as_sent(fixes, **more):
    return [
        {"at": datetime.fromtimestamp(math.floor(f.time), UTC).isoformat(),
         "location": [f.lon, f.lat], **more}
        for f in fixes
    ]  # fmt: skip


class Tracked(Published):
    """It is about noon on day 1, and tomorrow is day 2."""

    def __init__(self, site):
        self.sketch, self.plan = weekly_grid()
        super().__init__(site, self.plan, osm=self.sketch.xml())
        self.set_calendar(extra_days={self.date(-n): 1 for n in range(4)} | {self.date(1): 2})

    def kerb(self, ends, side="right"):
        return kerb_at(self.sketch, self.plan, ends, side)

    def fixes(self, corners=ROW, days_ago=1, **options):
        """Of a drive that began an hour ago, on that date."""
        start = time.time() // 60 * 60 - 3600 - 86_400 * days_ago
        return drive(self.sketch, corners, start=start, **options)

    def send(self, fixes, vehicle="M1"):
        body = {"positions": as_sent(fixes, vehicle=vehicle)}
        return self.planner.post(f"{self.path}/positions", json=body).raise_for_status().json()

    def get(self, path, days_ago=1, **query):
        query = {"date": self.date(-days_ago)} | query
        return self.planner.get(f"{self.path}/{path}", params=query).raise_for_status().json()

    def results(self, days_ago=1):
        # The first answer may run out of patience while the matcher is being loaded.
        while (coverage := self.get("coverage", days_ago))["pending"]:
            pass
        return {kerb["id"]: kerb for kerb in coverage["kerbs"]}

    def key(self, vehicle="M1"):
        made = self.planner.post(f"{self.path}/trackers", json={"vehicle": vehicle})
        return made.raise_for_status().json()["key"]
