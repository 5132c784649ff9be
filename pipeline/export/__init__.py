"""Plans as files, one module per format.

The package can be called: `pipeline.export(plan, "pdf")` is `formats.export`.
"""

import sys
from importlib import import_module
from types import ModuleType
from typing import Any


class _CallablePackage(ModuleType):
    # Python binds `pipeline.export` to this package on import, so no function can have that name.
    def __call__(self, *args: Any, **options: Any) -> bytes:
        content: bytes = import_module(f"{__name__}.formats").export(*args, **options)
        return content


sys.modules[__name__].__class__ = _CallablePackage
