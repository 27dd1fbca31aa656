"""The local modules that a module imports, for a deep reload."""

from __future__ import annotations

import ast
import os
import sys
from collections.abc import Iterator
from importlib.machinery import SourceFileLoader
from importlib.util import resolve_name
from types import ModuleType

_NOT_LOCAL = tuple(
    folder + os.sep for folder in (os.path.dirname(os.__file__), os.path.dirname(os.path.dirname(__file__)))
)


def _source_loader(module: object) -> SourceFileLoader | None:
    loader = vars(module).get("__loader__") if isinstance(module, ModuleType) else None
    return loader if isinstance(loader, SourceFileLoader) else None


def _is_local(module: object) -> bool:
    """Whether it has a source file outside the standard library, the installed packages and this one."""
    loader = _source_loader(module)
    if loader is None or loader.name == "__main__" or loader.path.startswith(_NOT_LOCAL):
        return False
    return {"site-packages", "dist-packages"}.isdisjoint(loader.path.split(os.sep)) and os.path.isfile(loader.path)


def _names_imported(tree: ast.AST, package: str) -> Iterator[str]:
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            for alias in node.names:
                name = alias.name
                while name:  # `import a.b` gives access to a too
                    yield name
                    name = name.rpartition(".")[0]
        elif isinstance(node, ast.ImportFrom):
            try:
                origin = resolve_name("." * node.level + (node.module or ""), package)
            except ImportError:
                continue
            for alias in node.names:
                # A package may have given a submodule's name to something else, such as that module's function.
                value = getattr(sys.modules.get(origin), "__dict__", {}).get(alias.name)
                submodule = f"{origin}.{alias.name}"
                yield submodule if value is not None and value is sys.modules.get(submodule) else origin


def _imported_by(module: ModuleType) -> list[ModuleType]:
    """By the source as it is now, which also shows where `from a import CONSTANT` came from."""
    loader = _source_loader(module)
    if loader is None:
        return []
    tree = ast.parse(loader.get_data(loader.path), loader.path)
    named = [sys.modules.get(name) for name in _names_imported(tree, module.__package__ or "")]
    # The variables show what importlib.import_module gave. A package's also hold submodules that others imported.
    held = [] if hasattr(module, "__path__") else list(vars(module).values())
    return [found for found in (*named, *held) if issubclass(type(found), ModuleType) and found and _is_local(found)]


def in_reload_order(top: ModuleType) -> list[ModuleType]:
    """Each after those that it imports, so `top` is last. A syntax error in any is raised here, before one has run."""
    ordered: list[ModuleType] = []
    seen = {top}

    def visit(module: ModuleType) -> None:
        for imported in _imported_by(module):
            if imported not in seen:
                seen.add(imported)
                visit(imported)
        ordered.append(module)

    visit(top)
    return ordered
