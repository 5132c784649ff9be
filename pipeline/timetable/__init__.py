"""Times the vehicles so that they never crowd a tip, a water point or a narrow street."""

from pipeline.timetable.scheduling import timetabled

__all__ = ["timetabled"]
