"""Importing modules by name or by file."""

from __future__ import annotations

import os
import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from types import ModuleType

_imported: dict[str, ModuleType] = {}


def add_to_path(folders: list[str], *, last: bool = False) -> None:
    new = [folder for folder in folders if folder not in sys.path]
    position = len(sys.path) if last else 0
    sys.path[position:position] = new


def import_name(name: str) -> ModuleType:
    try:
        __import__(name)
    except ModuleNotFoundError:
        import importlib

        # The file may be newer than the cached listing of its folder.
        importlib.invalidate_caches()
        __import__(name)
    if name not in sys.modules:  # this waited for another thread's import, which failed
        __import__(name)
    return sys.modules[name]


def root_and_name(path: str) -> tuple[str, str]:
    """The folder to import from, and the dotted name from there, so that relative imports work inside a package."""
    folder, file = os.path.split(path)
    parts = [] if file == "__init__.py" else [os.path.splitext(file)[0]]
    while os.path.isfile(os.path.join(folder, "__init__.py")) and os.path.basename(folder).isidentifier():
        folder, package = os.path.split(folder)
        parts.insert(0, package)
    return folder, ".".join(parts)


def _resolves_to(name: str, path: str) -> bool:
    from importlib.util import find_spec

    # Looking for `a.b.py` as a.b would import a.
    if "." in os.path.splitext(os.path.basename(path))[0]:
        return False
    try:
        spec = find_spec(name)
    except (ImportError, ValueError):
        return False
    return spec is not None and spec.origin is not None and os.path.realpath(spec.origin) == path


def _prefer_neighbours(path: str) -> str:
    """Returns the file's natural name."""
    from pmc._imports import neighbours

    root, name = root_and_name(path)
    is_in_package = root != os.path.dirname(path)
    # A lone file leaves its name to whichever has it. A package needs its own, for its imports of itself.
    neighbours.prefer(root, but="" if is_in_package else name)
    add_to_path([os.path.dirname(path)], last=True)
    return name


def _import_displaced(path: str, name: str) -> ModuleType:
    """One whose name is taken. Its neighbours must still get this same module."""
    from pmc import _by_path
    from pmc._imports import neighbours

    waiting = neighbours.set_aside_in(os.path.dirname(path))
    if name not in waiting:
        waiting[name] = import_name(_by_path.name_for(path))
    return waiting[name]


def import_file(path: str) -> ModuleType:
    """Once per file. It gets its natural name where that is free, so that pickle and its neighbours find it."""
    import importlib

    path = os.path.realpath(os.path.join(path, "__init__.py") if os.path.isdir(path) else path)
    if not os.path.isfile(path):
        raise ModuleNotFoundError(f"No such Python file: {path}", path=path)
    if path not in _imported:
        name = _prefer_neighbours(path)
        importlib.invalidate_caches()
        _imported[path] = import_name(name) if name and _resolves_to(name, path) else _import_displaced(path, name)
    return _imported[path]


def run_again(module: ModuleType) -> ModuleType:
    import importlib
    import linecache
    from importlib.machinery import SourceFileLoader

    importlib.invalidate_caches()
    loader = getattr(module, "__loader__", None)
    if not isinstance(loader, SourceFileLoader):
        return importlib.reload(module)
    if loader.path in _imported:
        _prefer_neighbours(loader.path)
    # From the source: cached bytecode misses an edit of the same size within the same second.
    linecache.cache.pop(loader.path, None)
    exec(loader.source_to_code(loader.get_data(loader.path), loader.path), vars(module))
    return module


def run_again_with_imports(module: ModuleType) -> None:
    from pmc._imports.dependencies import in_reload_order

    # Names must mean this file's neighbours, and not those of another folder.
    if (path := getattr(module, "__file__", None)) in _imported:
        _prefer_neighbours(path)
    for each in in_reload_order(module):
        run_again(each)
