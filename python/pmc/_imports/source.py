"""python.exec: source text as a module that lasts only as long as something uses it."""

from __future__ import annotations

import itertools
import linecache
import sys
import weakref
from importlib.machinery import ModuleSpec, PathFinder
from types import FunctionType, ModuleType

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence
    from typing import Any

_PACKAGE = sys.modules["pmc_source"] = ModuleType("pmc_source")
_PICKLERS = ("cloudpickle", "joblib.externals.cloudpickle", "multiprocessing.reduction")
# By module name: its source and its file name.
_origins: dict[str, tuple[str, str]] = {}
_numbers = itertools.count(1)


class _StandIn(ModuleType):
    """In sys.modules, where pickle and typing look a module up, without keeping that module alive."""

    __slots__ = ("_module",)

    def __init__(self, module: ModuleType) -> None:
        super().__init__(module.__name__)
        self._module = weakref.ref(module)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._module(), name)

    @property
    def __dict__(self) -> dict[str, Any]:  # type: ignore[override]
        return getattr(self._module(), "__dict__", {})


class _ByValue:
    """An import hook. Other processes cannot import these modules, so picklers must send their code itself."""

    @staticmethod
    def find_spec(name: str, path: Sequence[str] | None = None, target: object = None) -> ModuleSpec | None:
        spec: Any = PathFinder.find_spec(name, path) if name in _PICKLERS else None
        if spec is None or spec.loader is None:
            return None
        run = spec.loader.exec_module

        def run_and_register(module: ModuleType) -> None:
            run(module)
            _register_with(module)

        spec.loader.exec_module = run_and_register
        return spec  # type: ignore[no-any-return]


def _reduce_for_child(pickler: Any, target: Any) -> Any:
    if not isinstance(target, (type, FunctionType)) or (origin := _origins.get(target.__module__)) is None:
        return NotImplemented
    # A forked child has the module already.
    if not any(f"multiprocessing.popen_{way}" in sys.modules for way in ("spawn_posix", "spawn_win32", "forkserver")):
        return NotImplemented
    from pmc._imports import portable

    return portable.pack(target, *origin, pickler.dumps)


def _register_with(module: ModuleType | None) -> None:
    if register := getattr(module, "register_pickle_by_value", None):
        register(_PACKAGE)
    elif pickler := getattr(module, "ForkingPickler", None):
        pickler.reducer_override = _reduce_for_child


def _forget(name: str, filename: str) -> None:
    sys.modules.pop(name, None)
    _origins.pop(name, None)
    linecache.cache.pop(filename, None)


def _unindented(source: str) -> str:
    """A template literal is usually indented with the code around it."""
    if not source.lstrip("\r\n").startswith((" ", "\t")):
        return source
    import textwrap

    return textwrap.dedent(source)


def run(source: str, variables: dict[str, object]) -> ModuleType:
    number = next(_numbers)
    name, filename = f"{_PACKAGE.__name__}.source_{number}", f"<python.exec {number}>"
    source = _unindented(source)
    module = ModuleType(name)
    vars(module).update(variables)
    sys.modules[name] = _StandIn(module)
    _origins[name] = (source, filename)
    linecache.cache[filename] = (len(source), None, source.splitlines(keepends=True), filename)
    weakref.finalize(module, _forget, name, filename).atexit = False
    exec(compile(source, filename, "exec", dont_inherit=True), vars(module))
    if any(callable(value) and key not in variables for key, value in vars(module).items()):
        # Functions hold their module's variables but not the module, which must last as long as they do.
        vars(module)["__pmc_module__"] = module
    return module


sys.meta_path.insert(0, _ByValue)
for _name in _PICKLERS:
    _register_with(sys.modules.get(_name))
