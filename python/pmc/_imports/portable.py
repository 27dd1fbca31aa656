"""Takes the functions and classes of `python.exec` to the children of multiprocessing, which cannot import them.

A child runs only the definitions that it needs, never the whole source, which may well be what started it. The other
variables that those use go as pickles.
"""

from __future__ import annotations

import ast
import dis
import functools
import importlib
import linecache
import pickle
import sys
import threading
from collections.abc import Callable, Iterator
from types import CodeType, ModuleType
from typing import Any

_Definition = ast.FunctionDef | ast.AsyncFunctionDef | ast.ClassDef
# How to make one variable: "run" its definition, "import" a name, "load" a pickle, or "fail" for a reason.
_Step = tuple[str, Any]
_being_packed = threading.local()


@functools.lru_cache(maxsize=16)
def _definitions(source: str, filename: str) -> dict[str, CodeType]:
    """By name. `from __future__` holds for each."""
    body = ast.parse(source, filename).body
    futures: list[ast.stmt] = [n for n in body if isinstance(n, ast.ImportFrom) and n.module == "__future__"]
    return {
        node.name: compile(ast.Module([*futures, node], []), filename, "exec", dont_inherit=True)
        for node in body
        if isinstance(node, _Definition)
    }


def _globals_read(code: CodeType) -> Iterator[str]:
    for instruction in dis.get_instructions(code):
        if instruction.opname in ("LOAD_GLOBAL", "LOAD_NAME", "LOAD_FROM_DICT_OR_GLOBALS"):
            yield instruction.argval
        elif isinstance(instruction.argval, CodeType):
            yield from _globals_read(instruction.argval)


def _step_for(value: object, dumps: Callable[[object], Any]) -> _Step:
    if isinstance(value, ModuleType):
        return "import", value.__name__
    try:
        return "load", bytes(dumps(value))
    except Exception as error:
        return "fail", str(error)


def pack(target: Any, source: str, filename: str, dumps: Callable[[object], Any]) -> Any:
    """What `__reduce__` would give, or NotImplemented to leave the target to pickle."""
    variables, definitions = vars(sys.modules[target.__module__]), _definitions(source, filename)
    first = target.__qualname__.partition(".")[0]
    if "<" in target.__qualname__ or first not in variables:
        return NotImplemented
    steps: dict[str, _Step] = {}
    # A variable's pickle may lead back to a definition that is on its way already.
    underway: set[tuple[str, str]] = vars(_being_packed).setdefault("names", set())

    def add(name: str) -> None:
        key = (filename, name)
        if name in steps or key in underway or name not in variables or name.startswith("__"):
            return
        underway.add(key)
        try:
            if name in definitions:
                for used in _globals_read(definitions[name]):
                    add(used)
            steps[name] = ("run", None) if name in definitions else _step_for(variables[name], dumps)
        finally:
            underway.discard(key)

    add(first)
    if first not in definitions:
        steps[first] = ("fail", "it is not defined at the top level of its source")
    return unpack, (target.__module__, target.__qualname__, source, filename, steps)


def _module_named(name: str) -> ModuleType:
    for each in (name.partition(".")[0], name):
        sys.modules.setdefault(each, ModuleType(each))
    return sys.modules[name]


def _take(name: str, step: _Step, variables: dict[str, Any], definitions: dict[str, CodeType]) -> None:
    kind, detail = step
    if kind == "run":
        exec(definitions[name], variables)
    elif kind == "fail":
        raise pickle.PicklingError(detail)
    else:
        variables[name] = importlib.import_module(detail) if kind == "import" else pickle.loads(detail)


def _failing(message: str) -> type:
    """Raises when it is used. Raising while a task is read would end the worker, and its pool would wait for ever."""

    def fail(*args: object, **kwargs: object) -> None:
        raise pickle.PicklingError(message)

    def get(self: object, name: str) -> object:
        return object.__getattribute__(self, name) if name.startswith("__") else fail

    return type("Unavailable", (), {"__init__": fail, "__call__": fail, "__getattr__": get})


def unpack(module_name: str, qualified_name: str, source: str, filename: str, steps: dict[str, _Step]) -> Any:
    """A variable that this process has already keeps its value, as it would in an imported module."""
    module = _module_named(module_name)
    variables = vars(module)
    linecache.cache.setdefault(filename, (len(source), None, source.splitlines(keepends=True), filename))
    failures: dict[str, Exception] = {}
    pending = [name for name in steps if name not in variables]
    while pending:  # in rounds, because an instance needs its class, whose methods may use that instance
        failures = {}
        for name in pending:
            try:
                _take(name, steps[name], variables, _definitions(source, filename))
            except Exception as error:
                failures[name] = error
        pending = list(failures) if len(failures) < len(pending) else []
    for name, failure in failures.items():
        return _failing(
            f"{qualified_name} of python.exec needs {name}, which cannot go to another process: {failure}. "
            "Put the function in a .py file, and load that with python.import"
        )
    return functools.reduce(getattr, qualified_name.split("."), module)
