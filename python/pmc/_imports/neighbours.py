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
    """The folder on sys.path that a loaded module was found under."""
    file = getattr(sys.modules.get(name), "__dict__", {}).get("__file__")
    if not isinstance(file, str):
        return ""
    return file.rsplit(os.sep, 1 + name.count(".") + file.endswith(f"{os.sep}__init__.py"))[0]


def _holds_python(entry: os.DirEntry[str]) -> bool:
    """For an entry whose name is that of a loaded module."""
    if entry.name.removesuffix(".py") not in sys.modules:
        return False
    return any(name.endswith(".py") for name in (os.listdir(entry) if entry.is_dir() else [entry.name]))


def _put_first(folder: str) -> None:
    """After the standard library, which a neighbour called `random.py` must not hide, and before installed packages."""
    standard = os.path.dirname(os.__file__)
    others = [entry for entry in sys.path if entry != folder]
    after = max(
        (i for i, entry in enumerate(others) if str(entry).startswith(standard) and "-packages" not in entry),
        default=-1,
    )
    sys.path[:] = [*others[: after + 1], folder, *others[after + 1 :]]


def set_aside_in(folder: str) -> dict[str, ModuleType]:
    return _set_aside.get(folder, {})


def prefer(folder: str, but: str = "") -> None:
    """From now on, imports find this folder's modules before those of the other folders, except the one named `but`."""
    with _lock:
        if folder in _set_aside or folder not in sys.path or folder == os.getcwd():
            _put_first(folder)
            _set_aside.setdefault(folder, {})
        if folder not in _set_aside or len(_set_aside) == 1:
            return
        entries = [entry.name for entry in os.scandir(folder) if _holds_python(entry)]
        own = {entry.removesuffix(".py") for entry in entries} - {but}
        loaded = [(name.partition(".")[0], name) for name in list(sys.modules)]
        # A package with no __init__.py has its home only through its modules.
        homes = {top: home for top, name in loaded if top in own and (home := _home_of(name))}
        taken = {top: home for top, home in homes.items() if home != folder and home in _set_aside}
        for top, name in loaded:
            if top in taken:
                _set_aside[taken[top]][name] = sys.modules.pop(name)
        for name in [name for name in _set_aside[folder] if name.partition(".")[0] in taken]:
            sys.modules[name] = _set_aside[folder].pop(name)
