"""A package whose modules are named after their paths, for files whose own name is taken.

Importing one imports this first, so they can be unpickled in other processes too.
"""

from __future__ import annotations

import os
import sys
from importlib.machinery import ModuleSpec, SourceFileLoader
from importlib.util import spec_from_file_location

_PREFIX = f"{__name__}.file_"
__path__: list[str] = []


def name_for(path: str) -> str:
    return _PREFIX + os.fsencode(path).hex()


class _Finder:
    @staticmethod
    def find_spec(name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        if not name.startswith(_PREFIX):
            return None
        file = os.fsdecode(bytes.fromhex(name.removeprefix(_PREFIX)))
        return spec_from_file_location(name, file, loader=SourceFileLoader(name, file))


sys.meta_path.append(_Finder)
