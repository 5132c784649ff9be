"""Folders for what is costly to make and harmless to lose."""

import os
import tempfile
from pathlib import Path


def user_cache(name: str) -> Path | None:
    """A writable folder of this user's alone, or None if the user has no home to keep it in."""
    root = Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache"))  # noqa: PTH111
    own = root / "sweepplan"
    if not (root.is_absolute() and is_writable(own, mode=0o700) and is_writable(own / name)):
        return None
    # What is read from here is run, so a folder that somebody else made first is no good.
    return own / name if os.name == "nt" or own.stat().st_uid == os.getuid() else None


def is_writable(folder: Path, mode: int = 0o777) -> bool:
    """Makes the folder if it is missing."""
    try:
        folder.mkdir(mode, parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return False
    return True
