"""The values that go in and come out: settings, the calendar and the plan."""
