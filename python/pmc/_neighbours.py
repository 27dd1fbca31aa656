"""The folders of files that were imported by path. Two of them may each have a module of the same name."""

from __future__ import annotations

import os
import sys
from _thread import RLock

TYPE_CHECKING = False
if TYPE_CHECKING:
    from types import ModuleType

_lock = RLock()
# By folder: its modules that have had to give up their names.
_set_aside: dict[str, dict[str, ModuleType]] = {}


def _home_of(name: str) -> str:
    """The folder that a loaded top-level module was found in."""
    file = getattr(sys.modules.get(name), "__dict__", {}).get("__file__")
    folder, base = os.path.split(file if isinstance(file, str) else "")
    return os.path.dirname(folder) if base == "__init__.py" else folder


def _put_first(folder: str) -> None:
    """After the standard library, which a neighbour called `random.py` must not hide, and before installed packages."""
    standard = os.path.dirname(os.__file__)
    others = [entry for entry in sys.path if entry != folder]
    after = max(
        (i for i, entry in enumerate(others) if str(entry).startswith(standard) and "-packages" not in entry),
        default=-1,
    )
    sys.path[:] = [*others[: after + 1], folder, *others[after + 1 :]]


def prefer(folder: str, but: str = "") -> None:
    """From now on, imports find this folder's modules before those of the other folders, except the one named `but`."""
    with _lock:
        if folder in _set_aside or folder not in sys.path or folder == os.getcwd():
            _put_first(folder)
            _set_aside.setdefault(folder, {})
        if folder not in _set_aside or len(_set_aside) == 1:
            return
        for top in {file.removesuffix(".py") for file in os.listdir(folder)} - {but}:
            home = _home_of(top)
            is_module = os.path.isfile(f"{folder}/{top}.py") or os.path.isfile(f"{folder}/{top}/__init__.py")
            if home == folder or home not in _set_aside or not is_module:
                continue
            for name in [name for name in list(sys.modules) if name.partition(".")[0] == top]:
                _set_aside[home][name] = sys.modules.pop(name)
            for name in [name for name in _set_aside[folder] if name.partition(".")[0] == top]:
                sys.modules[name] = _set_aside[folder].pop(name)
