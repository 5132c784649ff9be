"""A published plan whose today is a working day, whenever the tests run."""

from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

from app.crews.calendar import solar_time_zone


class Published:
    """`links` maps crew ids to addresses. Today is day 1, and the three days before it too."""

    def __init__(self, site, plan, **stored):
        self.site, self.planner = site, site.client("planner")
        self.id = site.store_plan(plan, **stored)
        self.path = f"/api/v1/plans/{self.id}"
        self.planner.post(f"{self.path}/publish").raise_for_status()
        # Where it is about noon, the date cannot change during a test.
        self.time_zone = solar_time_zone((12 - datetime.now(UTC).hour) * 15)
        self.today = datetime.now(ZoneInfo(self.time_zone)).date()
        self.set_calendar(extra_days={self.date(-n): 1 for n in range(4)})
        items = self.planner.get(f"{self.path}/links").raise_for_status().json()["items"]
        self.links = {item["crew"]: item["url"] for item in items}

    def date(self, days_from_today=0):
        return str(self.today + timedelta(days_from_today))

    def set_calendar(self, **changes):
        calendar = {"time_zone": self.time_zone, "cycle_start": "2024-01-01"} | changes
        self.planner.put(f"{self.path}/calendar", json=calendar).raise_for_status()

    def secret(self, crew):
        return self.links[crew].partition("#")[2]

    def crew_path(self, crew):
        return f"/api/v1/crew/{self.secret(crew)}"

    def tick(self, task, kind="kerb", *, days_ago=0, done=True, minute=0):
        date = self.date(-days_ago)
        at = f"{date}T07:{minute:02}:00Z"
        return {"date": date, "kind": kind, "id": task, "done": done, "at": at}

    def progress(self, **query):
        return self.planner.get(f"{self.path}/progress", params=query).raise_for_status().json()

    def done_kerbs(self, **query):
        return sorted(k for crew in self.progress(**query)["crews"] for k in crew["done_kerbs"])
