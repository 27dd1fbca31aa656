"""What JavaScript asks of Python besides reading an attribute and calling. ts/bridge calls these by name."""

from __future__ import annotations

from pmc._bridge.startup import has_working_threads as has_working_threads
from pmc._bridge.startup import join_working_threads as join_working_threads
from pmc._bridge.startup import run_exit_handlers as run_exit_handlers
from pmc._bridge.startup import start as start
from pmc._imports.modules import add_to_path as add_to_path
from pmc._imports.modules import import_file as import_file
from pmc._imports.modules import import_name as import_name
from pmc._imports.modules import run_again

TYPE_CHECKING = False
if TYPE_CHECKING:
    from types import ModuleType
    from typing import Any

get_attribute, delete_attribute, has_attribute = getattr, delattr, hasattr
iterate, length, text, represent = iter, len, str, repr


def identity(value: object) -> object:
    return value


def evaluate(expression: str, variables: dict[str, object]) -> object:
    return eval(compile(expression.strip(), "<python.eval>", "eval", dont_inherit=True), variables)


def execute(source: str, variables: dict[str, object]) -> ModuleType:
    from pmc._imports.source import run

    return run(source, variables)


def reload(module: ModuleType) -> None:
    from pmc._registry.registration import replacing

    with replacing():
        run_again(module)


def bind(*binding: Any) -> None:
    from pmc._types import table

    table.bind(*binding)


def viewable(source: object) -> object:
    from pmc._convert import buffers

    return buffers.viewable(source)


def _index_named(container: object, name: str) -> int | None:
    """No attribute is named so, which leaves `handle[0]` free to mean an item."""
    is_integer = name.removeprefix("-").isdecimal() and len(name) < 16 and str(int(name)) == name
    return int(name) if is_integer and hasattr(type(container), "__getitem__") else None


def item_or_attribute(container: Any, name: str) -> object:
    index = _index_named(container, name)
    return getattr(container, name) if index is None else container[index]


def set_attribute(target: Any, name: str, value: object) -> None:
    if (index := _index_named(target, name)) is None:
        setattr(target, name, value)
    else:
        target[index] = value


def get_item(container: Any, key: object) -> object:
    return container[key]


def set_item(container: Any, key: object, value: object) -> None:
    container[key] = value


def primitive(value: Any, hint: str) -> object:
    """For JavaScript's operators. `+` and `==` give the hint "default", and may mean text."""
    for method, convert in (("__index__", int), ("__float__", float)):
        if hasattr(type(value), method):
            try:
                return convert(value) if convert is float else value.__index__()
            except (TypeError, ValueError):
                continue
    if hint == "number":
        raise TypeError(
            f"expected a number for a JavaScript operator, found {type(value).__name__}. "
            "Use one of its methods, or python.eval('a > b', { a, b })"
        )
    return str(value)


def is_instance(value: object, cls: object) -> bool:
    return isinstance(cls, type) and isinstance(value, cls)


def stop_iterating(iterator: object) -> None:
    from pmc._bridge import steps

    steps.stop_iterating(iterator)


def open_cursor(iterable: object, changes_threads: bool) -> object:
    from pmc._bridge import steps

    return steps.open_cursor(iterable, changes_threads)


def open_block(manager: object, path: list[str], prefers_async: bool, changes_threads: bool) -> object:
    from pmc._bridge import steps

    for name in path:
        manager = getattr(manager, name)
    return steps.open_block(manager, prefers_async, changes_threads)
