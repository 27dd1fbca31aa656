"""The local modules that go to a Dask cluster with a call."""

from __future__ import annotations

import ast
import functools
import os
import sys
from importlib.machinery import PathFinder
from pathlib import Path

from pmc._imports import modules
from pmc._pool.channel import Header


def _imported_files(file: Path, root: Path) -> list[Path]:
    """Every file that an import statement of this one could mean, under `root` or beside it."""
    try:
        nodes = list(ast.walk(ast.parse(file.read_bytes())))
    except SyntaxError:
        return []  # the worker will report it
    found = [folder / "__init__.py" for folder in file.parents if folder.is_relative_to(root)]
    for node in nodes:
        if not isinstance(node, (ast.Import, ast.ImportFrom)):
            continue
        prefix = (node.module or "").split(".") if isinstance(node, ast.ImportFrom) else []
        level = getattr(node, "level", 0)
        for base in file.parents[level - 1 : level] if level else (root, file.parent):
            for alias in node.names:
                parts = [part for part in prefix + alias.name.split(".") if part]
                for stem in (base.joinpath(*parts[:count]) for count in range(1, len(parts) + 1)):
                    found += [stem.with_name(f"{stem.name}.py"), stem / "__init__.py"]
    return [path for path in found if path.is_relative_to(root) and path.is_file()]


@functools.cache
def bundle_of(module: str, is_file: bool, folders: tuple[str, ...]) -> Header | None:
    """The sources of a local module and the local modules that it imports. None for an installed one."""
    if is_file:
        entry = Path(module, "__init__.py") if os.path.isdir(module) else Path(module)
        if not entry.is_file():
            raise ModuleNotFoundError(f"No such Python file: {module}")
        root, pending = Path(modules.root_and_name(str(entry))[0]), [entry]
    else:
        parts = module.split(".")
        spec = None if parts[0] in sys.stdlib_module_names else PathFinder.find_spec(parts[0], folders)
        # A package with no __init__.py has only a folder.
        location = spec and next(iter(spec.submodule_search_locations or ()), spec.origin)
        if not location:
            return None
        root = Path(location).parent
        deeper = [root.joinpath(*parts[:count]) for count in range(1, len(parts) + 1)]
        pending = [
            path for stem in deeper for path in (stem.with_suffix(".py"), stem / "__init__.py") if path.is_file()
        ]
        if not pending:
            return None
        entry = pending[0]
    sources: dict[str, bytes] = {}
    while pending:
        file = pending.pop()
        if (name := file.relative_to(root).as_posix()) not in sources:
            sources[name] = file.read_bytes()
            pending += _imported_files(file, root)
    return {"root": str(root), "entry": entry.relative_to(root).as_posix(), "sources": sources}
