"""The real maps, benchmark instances and auditor that are kept beside the checkout."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support.tiers import refuse_in_quick_tier

SHARED = Path(os.environ.get("SWEEPPLAN_SHARED", Path(__file__).parents[3] / "shared"))


def unavailable(reason):
    """Skip for want of something outside the project, except in CI, which must have it."""
    if os.environ.get("CI") == "true":
        pytest.fail(reason)
    pytest.skip(reason)


def shared_file(name):
    refuse_in_quick_tier("../shared")
    path = SHARED / name
    if not path.exists():
        unavailable(f"{path} is absent")
    return path


def audit(map_path, plan_path, *, zones=None, settings=None):
    """Assert that the independent auditor finds no fault, and return its figures."""
    command = [sys.executable, shared_file("tools/audit.py"), map_path, plan_path]
    command += ["--zones", zones] if zones else []
    command += ["--settings", settings] if settings else []
    result = subprocess.run(command, capture_output=True, text=True, check=False)
    assert result.returncode == 0, result.stdout + result.stderr
    return json.loads(result.stdout.splitlines()[-1])
