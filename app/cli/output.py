"""What commands say and write. Results go to standard output, all else to standard error."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from pipeline.core.errors import CheckError, InputError, SweepplanError
from pipeline.core.messages import Language, Value, say


def language() -> Language:
    names = ("SWEEPPLAN_LANGUAGE", "LC_ALL", "LC_MESSAGES", "LANG")
    chosen = next(filter(None, map(os.environ.get, names)), "")
    return "es" if chosen.lower().startswith("es") else "en"


def words(code: str, /, **values: Value) -> str:
    return say(code, language(), **values)


def printable(text: str) -> str:
    """Names come from strangers' files, and control characters would command the terminal."""
    return "".join(letter if letter.isprintable() or letter == "\n" else " " for letter in text)


def show(*columns: str) -> None:
    print(*map(printable, columns), sep="\t")


def tell(message: str) -> None:
    print(printable(message), file=sys.stderr, flush=True)


def explain(error: Exception) -> tuple[int, str] | None:
    """The exit code and message for an error that is not a bug: 2 if the input is at fault."""
    if isinstance(error, SweepplanError):
        return 1 if isinstance(error, CheckError) else 2, error.text(language())
    if isinstance(error, OSError):
        path, reason = str(error.filename or ""), error.strerror or str(error)
        return 2, words("cli.cannot_use_file", path=path, reason=reason)
    return None


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a draft to write. It takes the file's place only once it is whole and on disk."""
    target = path.resolve()
    if target.exists() and not target.is_file():
        raise InputError("cli.not_a_file", path=str(path))
    target.parent.mkdir(parents=True, exist_ok=True)
    draft = target.with_name(f".{target.name}.{os.getpid()}.part")
    try:
        yield draft
        with draft.open("r+b") as written:
            os.fsync(written.fileno())
        draft.replace(target)
    except OSError as error:
        if error.filename in (None, str(draft)):
            error.filename = str(path)
        raise
    finally:
        draft.unlink(missing_ok=True)
