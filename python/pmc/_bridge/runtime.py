"""What JavaScript asks of Python besides reading an attribute and calling. ts/bridge calls these by name."""

from __future__ import annotations

from pmc._bridge.startup import has_working_threads as has_working_threads
from pmc._bridge.startup import join_working_threads as join_working_threads
from pmc._bridge.startup import run_exit_handlers as run_exit_handlers
from pmc._bridge.startup import start as start
from pmc._bridge.streams import set_output as set_output
from pmc._imports.modules import add_to_path as add_to_path
from pmc._imports.modules import import_file as import_file
from pmc._imports.modules import import_name as import_name
from pmc._imports.modules import run_again, run_again_with_imports

TYPE_CHECKING = False
if TYPE_CHECKING:
    from types import ModuleType
    from typing import Any

get_attribute, set_attribute = getattr, setattr
iterate, length, text, represent = iter, len, str, repr

# Modules of this folder, which JavaScript reaches as attributes. Each loads on first use.
_PARTS = ("awaiting", "errors", "members", "operators", "reflection", "steps", "subclasses", "tables", "templates")

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name not in _PARTS:
            raise AttributeError(name)
        part = globals()[name] = import_name(f"pmc._bridge.{name}")
        return part


def identity(value: object) -> object:
    return value


def evaluate(expression: str, variables: dict[str, object]) -> object:
    variables.setdefault("__name__", "__main__")
    return eval(compile(expression.strip(), "<python.eval>", "eval", dont_inherit=True), variables)


def execute(source: str, variables: dict[str, object]) -> ModuleType:
    from pmc._imports.source import run

    return run(source, variables)


def reload(module: ModuleType, deep: bool) -> None:
    from pmc._registry.registration import replacing

    with replacing():
        (run_again_with_imports if deep else run_again)(module)


def finalize() -> None:
    from pmc._bridge import finalizing

    finalizing.finalize()


def bind(*binding: Any) -> None:
    from pmc._types import table

    table.bind(*binding)


def viewable(source: object) -> object:
    from pmc._convert import buffers

    return buffers.viewable(source)


def get_item(container: Any, key: object) -> object:
    return container[key]


def set_item(container: Any, key: object, value: object) -> None:
    container[key] = value


def spreading_last(function: Any) -> object:
    """For `kw(handle)`."""
    return lambda *args: function(*args[:-1], **args[-1])


def collect_garbage() -> None:
    import gc

    from pmc import _native

    # Its cache holds classes. Any native function also frees what JavaScript has dropped.
    _native.forget_rules()
    if gc.isenabled():
        gc.collect()


def plain_dict(mapping: Any) -> dict[str, object]:
    return {**mapping}
