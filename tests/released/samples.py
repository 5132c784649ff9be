"""What each release offered and wrote, in a folder named for its version."""

import gzip
import json
from pathlib import Path

HERE = Path(__file__).parent
RELEASES = sorted(path.name for path in HERE.glob("[0-9]*"))


def sample(release, name):
    return gzip.decompress((HERE / release / f"{name}.gz").read_bytes())


def recorded(release, name):
    return json.loads(sample(release, f"{name}.json"))


def lost(was, now, where=""):
    """The places at which `now` lacks or changes a JSON value of `was`. New keys are allowed."""
    if isinstance(was, dict) and isinstance(now, dict):
        gone = [f"{where}/{key} is gone" for key in was if key not in now]
        kept = (key for key in was if key in now)
        return gone + [each for key in kept for each in lost(was[key], now[key], f"{where}/{key}")]
    if isinstance(was, list) and isinstance(now, list) and len(was) == len(now):
        pairs = enumerate(zip(was, now, strict=True))
        return [each for index, pair in pairs for each in lost(*pair, f"{where}/{index}")]
    return [] if was == now else [f"{where} was {was!r:.80} and is {now!r:.80}"]
