"""The service and the command line around the planning pipeline."""

from pathlib import Path

from app.old_names import OLD_NAMES
from pipeline.core.aliases import Aliases
from pipeline.core.messages import load_catalogues

_PACKAGE = Path(__file__).parent


def bundled(folder: str) -> Path:
    """A folder that the wheel carries inside the package and a checkout keeps at its root."""
    inside = _PACKAGE / folder
    return inside if inside.is_dir() else _PACKAGE.parent / folder


load_catalogues(_PACKAGE / "locales")
Aliases("app", OLD_NAMES).install()
