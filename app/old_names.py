"""Released import paths, and where they lead today. `pipeline.core.aliases` reads the rows."""

OLD_NAMES = {
    "crews.desk:Desk": "crews.desk:CrewService",
    "dispatch.state": "crews.day_state",
    "jobs.queue": "job_queue",
}
