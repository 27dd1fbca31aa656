"""What Python's own shutdown does for a program's objects: `__del__` runs, and files are flushed and closed.

The interpreter itself is left whole, because other threads may still be inside it.
"""

from __future__ import annotations

import gc
import os
import sys
from _io import _IOBase  # type: ignore[import-not-found,unused-ignore]
from _thread import get_ident
from itertools import compress

from pmc._bridge import streams

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable, Iterator
    from typing import Any

_Module, _Function, _Generator = type(sys), type(lambda: None), type(_ for _ in ())
_LIBRARIES = (os.path.dirname(os.__file__), os.path.dirname(os.path.dirname(__file__)) + os.sep)
# Everything can be reached through these.
_SHARED = (type, _Module, _Function, type(sys._getframe()))
# Their `__del__` needs an event loop or JavaScript, or only complains of the call that was pending.
_LEFT_ALONE = ("asyncio", "_asyncio", "uvloop", "pmc", "coroutine", "async_generator")
# Kept, or `__del__` would run a second time when they are dropped.
_finalized: list[object] = []
_has_run = False


def _parts_first(roots: Iterable[object]) -> Iterator[object]:
    """The roots and all that they hold, each after what it holds."""
    seen: set[int] = set()
    stack: list[tuple[object, Iterator[object]]] = [(None, iter(roots))]
    while stack:
        for part in stack[-1][1]:
            if id(part) not in seen and not issubclass(type(part), _SHARED):
                seen.add(id(part))
                stack.append((part, filter(gc.is_tracked, gc.get_referents(part))))
                break
        else:
            yield stack.pop()[0]


def _frames_of_other_threads() -> Iterator[Any]:
    for thread, top in sys._current_frames().items():
        frame: Any = top if thread != get_ident() else None
        while frame:
            if frame.f_code.co_filename != "<javascript>":  # it only borrows the variables of __main__
                yield frame
            frame = frame.f_back


def _has_finalizer(cls: type) -> bool:
    for base in cls.__mro__:
        if "__del__" in base.__dict__:
            module = str(getattr(cls, "__module__", ""))
            return (cls.__name__ if module == "builtins" else module.partition(".")[0]) not in _LEFT_ALONE
    return False


def _is_file(candidate: object) -> bool:
    return issubclass(type(candidate), _IOBase)


def _is_of_the_program(name: str) -> bool:
    """Whether the module is no library's."""
    if name == "__main__" or name.startswith("pmc_source."):
        return True
    module = sys.modules.get(name)
    file = object.__getattribute__(module, "__dict__").get("__file__") if type(module) is _Module else None
    return (
        isinstance(file, str) and file.endswith(".py") and not file.startswith(_LIBRARIES) and "-packages" not in file
    )


def _reach(target: Any) -> int:
    """How likely its finalizer is to use what it does not hold, through its class or a global variable."""
    cls = type(target)
    if _is_file(target):
        return 0
    if cls is _Generator or _is_of_the_program(str(getattr(cls, "__module__", ""))):
        return 3
    return 2 if isinstance(getattr(cls, "__del__", None), _Function) else 1


def _with_finalizers() -> list[object]:
    """Holders come before what they hold, such as a gzip file before its file. Otherwise those of greater reach do."""
    gc.unfreeze()
    everything = gc.get_objects()
    # Every program pays for these loops over its whole heap, so they run in C.
    classes = list(map(type, everything))
    try:
        wanted = {id(cls) for cls in set(classes) if _has_finalizer(cls)}
    except TypeError:  # a metaclass has made its classes unhashable
        wanted = {key for key, cls in {id(cls): cls for cls in classes}.items() if _has_finalizer(cls)}
    found = list(compress(everything, map(wanted.__contains__, map(id, classes))))
    found.sort(key=_reach)
    return [each for each in _parts_first(found) if id(type(each)) in wanted][::-1]


def _is_open_for_writing(file: Any) -> bool:
    """Closing any other saves nothing, and waits for a thread that is reading it."""
    try:
        return not file.closed and bool(file.writable())
    except Exception:  # detached, or never set up
        return False


def _finish(target: Any, is_in_use: bool) -> None:
    try:
        if not _is_file(target):
            if not is_in_use:
                type(target).__del__(target)
        elif _is_open_for_writing(target):
            target.flush() if is_in_use or _is_standard(target) else target.close()
        elif not is_in_use and isinstance(type(target).__del__, _Function):
            type(target).__del__(target)
    except (BrokenPipeError, ConnectionError):
        pass
    except BaseException as error:
        print(f"Exception ignored while finalizing {object.__repr__(target)}:", file=sys.stderr)
        sys.__excepthook__(type(error), error, error.__traceback__)


def _is_standard(file: Any) -> bool:
    try:
        return file.fileno() in (0, 1, 2)
    except Exception:
        return False


def _drop_variables(busy: set[int]) -> None:
    """Of the program's own modules, for objects of C classes, which tidy up only when they are freed."""
    for name, module in reversed(list(sys.modules.items())):
        if not _is_of_the_program(name):
            continue
        variables = getattr(module, "__dict__", {})
        for key in () if id(variables) in busy else reversed(list(variables)):
            if not str(key).startswith("__") and not issubclass(type(variables.get(key)), _SHARED):
                variables[key] = None


def finalize() -> None:
    global _has_run
    if _has_run:
        return streams.flush_all()
    _has_run = True
    frames = list(_frames_of_other_threads())
    used = [value for frame in frames if frame.f_locals is not frame.f_globals for value in frame.f_locals.values()]
    in_use = set(map(id, _parts_first(used)))
    _finalized.extend(_with_finalizers())
    # Other finalizers may still print to these, so they go last.
    printed_to = set(map(id, _parts_first([sys.stdout, sys.stderr])))
    for target in _finalized:
        if id(target) not in printed_to:
            _finish(target, id(target) in in_use)
    _drop_variables({id(frame.f_globals) for frame in frames})
    streams.flush_all()
    for target in _finalized:
        if id(target) in printed_to:
            _finish(target, id(target) in in_use)
