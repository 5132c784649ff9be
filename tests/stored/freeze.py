"""Stores a sample of the present database schema and plan format: python -m tests.stored.freeze

Run it after adding a migration or a format version. Never replace a released version's sample.
"""

import gzip
from pathlib import Path
from tempfile import TemporaryDirectory

from app.backup import write_backup
from app.schema import current_revision
from pipeline.export.geojson import FORMAT, write_plan
from tests.support.lived_in import furnish
from tests.support.service import running_api
from tests.support.village import village_plan


def keep(name, content):
    path = Path(__file__).with_name(name)
    if not path.exists():
        path.write_bytes(gzip.compress(content, mtime=0))


if __name__ == "__main__":
    keep(f"plan-{FORMAT}.geojson.gz", write_plan(village_plan()))
    with TemporaryDirectory() as folder, running_api(Path(folder), workers=0) as api:
        furnish(api)
        write_backup(api.database, copy := Path(folder, "copy.db"))
        with api.database.engine.connect() as connection:
            keep(f"database-{current_revision(connection)}.db.gz", copy.read_bytes())
