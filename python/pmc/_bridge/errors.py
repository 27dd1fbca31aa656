"""Exceptions on their way to and from JavaScript."""

from __future__ import annotations

import gc
import os
from types import MemberDescriptorType

from pmc._bridge.frames import FILE, TEMPLATE_FILE
from pmc._convert.rules import Referred

TYPE_CHECKING = False
if TYPE_CHECKING:
    from types import TracebackType
    from typing import Any

_LONGEST_CHAIN = 20
_MOST_MEMBERS = 100
_MOST_CLASSES = 64
# The last that JavaScript threw back. Its holder is then JavaScript, and not Python.
_thrown_back = [0]
_slots: dict[type, tuple[str, ...]] = {}
_OWN_FRAMES = (os.path.dirname(os.path.dirname(__file__)) + os.sep + "_", "<frozen importlib.", FILE)


class JsError(Exception):
    """Something that JavaScript threw. If no Python code handles it, the caller gets that same value back."""

    __module__ = "pmc"
    name = "Error"
    stack = ""
    _thrown: Any = None

    @property
    def value(self) -> object:
        """What was thrown, converted as any result is."""
        return self._thrown.value

    def __getattr__(self, name: str) -> Any:
        """A property of what was thrown, such as `code`."""
        try:
            if not name.startswith("_") and self._thrown is not None and isinstance(error := self.value, JsError):
                return getattr(error, name)
        except RuntimeError:  # out of reach
            pass
        raise AttributeError(f"the JavaScript error has no property {name!r}", name=name)


class Aborted(BaseException):
    """Raised in a running call whose AbortSignal fires. Like KeyboardInterrupt, it passes `except Exception`."""

    __module__ = "pmc"


def exception_for(thrown: tuple[Any, str, str, str, Any]) -> BaseException:
    """`thrown` is what describeThrown in ts/bridge/errors.ts returns."""
    box, name, message, stack, own = thrown
    if isinstance(own, type) and issubclass(own, BaseException):
        own = own()
    if isinstance(own, BaseException):
        _thrown_back[0] = id(own)
        return own
    error = JsError(message)
    error.name, error.stack, error._thrown = name, stack, box
    return error


def message_of(exception: BaseException) -> str:
    try:
        return str(exception)
    except Exception:
        return "<the exception's str() failed>"


def _is_plain(value: object) -> bool:
    """Whether JSON, in which the pool sends errors, holds it exactly."""
    if type(value) is int or type(value) is float:
        return abs(value) < 2**53
    return type(value) in (str, bool)


def _slots_of(cls: type) -> tuple[str, ...]:
    slots = _slots.get(cls)
    if slots is None:
        members = (item for level in cls.__mro__ for item in vars(level).items())
        if len(_slots) >= _MOST_CLASSES:
            _slots.clear()
        slots = _slots[cls] = tuple(
            n for n, member in members if isinstance(member, MemberDescriptorType) and n[0] != "_"
        )
    return slots


def _attributes_of(exception: BaseException) -> dict[str, object]:
    """Stored ones only, since a property could do anything."""
    stored, slots = exception.__dict__, _slots_of(type(exception))
    if not stored and not slots:
        return {}
    found = {**stored, **{name: getattr(exception, name, None) for name in slots}}
    return {name: value for name, value in found.items() if type(name) is str and name[:1] != "_" and _is_plain(value)}


def _users_part(traceback: TracebackType | None) -> TracebackType | None:
    while traceback and traceback.tb_frame.f_code.co_filename.startswith(_OWN_FRAMES):
        traceback = traceback.tb_next
    return traceback


def _explained(exception: BaseException, message: str, file: str) -> str:
    """Names the right spelling, where a Python habit is the likely cause. `file` is where it was raised."""
    if type(exception) is RuntimeError and message == "no running event loop":
        return f"{message}. To run it on the bridge's event loop, write await py.async`${{function}}(...)`"
    if type(exception) is NameError and exception.name and file == TEMPLATE_FILE:
        return f"{message}. To use JavaScript's {exception.name} in py`...`, write ${{{exception.name}}}"
    return message


def traceback_of(exception: BaseException, depth: int) -> str:
    """As Python prints it, with the innermost `depth` frames. It gains others if it is raised again."""
    import traceback

    entries = [exception.__traceback__]
    while last := entries[-1]:
        entries.append(last.tb_next)
    return "".join(traceback.format_exception(type(exception), exception, entries[max(len(entries) - 1 - depth, 0)]))


def _free_variables(traceback: TracebackType | None) -> None:
    """JavaScript holds the exception until its collector comes, and must not hold the call's files and arrays too."""
    while traceback:
        frame, traceback = traceback.tb_frame, traceback.tb_next
        # Only a frame that has ended owns its code. Clearing a suspended one would close its generator.
        code = frame.f_code
        for part in gc.get_referents(frame):
            if part is code:
                frame.clear()
                break


class _Describer:
    """Makes an ExceptionSummary of ts/bridge/errors.ts."""

    __slots__ = ("defers", "frees", "refers")

    def __init__(self, refers: bool, frees: bool, defers: bool) -> None:
        self.refers, self.frees, self.defers = refers, frees, defers

    def nested(self, exception: BaseException, chain: tuple[BaseException, ...]) -> dict[str, Any] | None:
        is_new = len(chain) < _LONGEST_CHAIN and not any(exception is seen for seen in chain)
        return self.describe(exception, chain) if is_new else None

    def describe(self, exception: BaseException, chain: tuple[BaseException, ...]) -> dict[str, Any]:
        if isinstance(exception, JsError) and exception._thrown is not None:
            _free_variables(exception.__traceback__)
            return {"thrown": exception._thrown}
        return self.summarize(exception, chain)

    def summarize(self, exception: BaseException, chain: tuple[BaseException, ...]) -> dict[str, Any]:
        frames, file = [], ""
        entry = _users_part(exception.__traceback__)
        while entry:
            code = entry.tb_frame.f_code
            frames.append([code.co_name, file := code.co_filename, entry.tb_lineno])
            entry = entry.tb_next
        message = message_of(exception)
        summary: dict[str, Any] = {
            "type": type(exception).__name__,
            "message": _explained(exception, message, file) if self.refers else message,
            "attributes": _attributes_of(exception),
            "frames": frames,
        }
        if not self.defers:
            summary["traceback"] = traceback_of(exception, len(frames))
        if type(notes := exception.__dict__.get("__notes__")) is list:
            summary["notes"] = [note for note in notes if type(note) is str]
        cause = exception.__cause__
        cause = exception.__context__ if cause is None and not exception.__suppress_context__ else cause
        if cause is not None:
            summary["cause"] = self.nested(cause, (*chain, exception))
        if isinstance(exception, BaseExceptionGroup):
            summary["errors"] = self.members(exception, (*chain, exception))
        if self.refers:
            summary["exception"] = Referred(exception)
        if self.frees:
            _free_variables(exception.__traceback__)
        return summary

    def members(self, group: BaseExceptionGroup[Any], chain: tuple[BaseException, ...]) -> list[dict[str, Any]]:
        return [found for member in group.exceptions[:_MOST_MEMBERS] if (found := self.nested(member, chain))]


def summarize(exception: BaseException) -> dict[str, Any]:
    """As plain data, for another process."""
    return _Describer(False, False, False).summarize(exception, ())


def describe(exception: BaseException, path: str, frees: bool = False, defers: bool = False) -> dict[str, Any]:
    """`path` is where in a value the exception was raised, if it was raised by a conversion.

    Formatting a traceback costs more than all the rest, so one that `defers` waits until JavaScript asks.
    """
    description = _Describer(True, frees or id(exception) == _thrown_back[0], defers).describe(exception, ())
    description["path"] = path
    return description
