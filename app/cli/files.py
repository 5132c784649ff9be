"""Files that commands write. An existing file is replaced only by a whole new one."""

import os
from collections.abc import Mapping
from contextlib import ExitStack
from pathlib import Path
from tempfile import TemporaryFile

from app.cli.output import replacing


def write_file(path: Path, content: bytes) -> None:
    write_files({path: content})


def write_files(contents: Mapping[Path, bytes]) -> None:
    """All are written before any is replaced, so a full disk leaves no mix of old and new."""
    with ExitStack() as drafts:
        for path, content in contents.items():
            with drafts.enter_context(replacing(path)).open("wb") as draft:
                draft.write(content)
                draft.flush()
                os.fsync(draft.fileno())


def require_writable(folder: Path) -> None:
    """Fail now, and not after minutes of solving. Creates nothing."""
    existing = next(each for each in (folder, *folder.absolute().parents) if each.exists())
    try:
        TemporaryFile(dir=existing).close()
    except OSError as error:
        error.filename = str(folder)
        raise
