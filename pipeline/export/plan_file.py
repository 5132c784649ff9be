"""The `geojson` export: the plan file itself."""

from pipeline.export.geojson import write_plan
from pipeline.export.job import ExportJob


def write(job: ExportJob) -> bytes:
    return write_plan(job.plan)
