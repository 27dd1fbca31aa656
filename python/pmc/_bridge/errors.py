"""Exceptions on their way to and from JavaScript."""

from __future__ import annotations

import os
from types import MemberDescriptorType

from pmc._convert.rules import Referred

TYPE_CHECKING = False
if TYPE_CHECKING:
    from types import TracebackType
    from typing import Any

_LONGEST_CHAIN = 20
_MOST_MEMBERS = 100
_OWN_FRAMES = (os.path.dirname(os.path.dirname(__file__)) + os.sep + "_", "<frozen importlib.")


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


def _attributes_of(exception: BaseException) -> dict[str, object]:
    """Stored ones only, since a property could do anything. Objects would keep their frames and callbacks alive."""
    found = dict(vars(exception))
    for cls in type(exception).__mro__:
        for name, member in vars(cls).items():
            if isinstance(member, MemberDescriptorType):
                found[name] = getattr(exception, name, None)
    return {name: value for name, value in found.items() if type(name) is str and name[:1] != "_" and _is_plain(value)}


def _users_part(traceback: TracebackType | None) -> TracebackType | None:
    while traceback and traceback.tb_frame.f_code.co_filename.startswith(_OWN_FRAMES):
        traceback = traceback.tb_next
    return traceback


def _explained(exception: BaseException, message: str) -> str:
    if type(exception) is RuntimeError and message == "no running event loop":
        return f"{message}. To run it on the bridge's event loop, write await py.async`${{function}}(...)`"
    return message


def summarize(exception: BaseException, chain: tuple[BaseException, ...] = (), refers: bool = False) -> dict[str, Any]:
    """Data for a PythonError, with its causes. It is plain, unless it `refers` to the exceptions themselves."""
    import traceback

    start = _users_part(exception.__traceback__)
    chain = (*chain, exception)
    cause = exception.__cause__ or (None if exception.__suppress_context__ else exception.__context__)
    members = exception.exceptions[:_MOST_MEMBERS] if isinstance(exception, BaseExceptionGroup) else ()
    notes = vars(exception).get("__notes__")

    def nested(inner: BaseException | None) -> dict[str, Any] | None:
        is_new = inner is not None and len(chain) < _LONGEST_CHAIN and not any(inner is seen for seen in chain)
        return _describe(inner, chain, refers) if is_new and inner is not None else None

    summary: dict[str, Any] = {
        "type": type(exception).__name__,
        "message": message_of(exception),
        "attributes": _attributes_of(exception),
        "traceback": "".join(traceback.format_exception(type(exception), exception, start)),
        "frames": [(frame.f_code.co_name, frame.f_code.co_filename, line) for frame, line in traceback.walk_tb(start)],
        "notes": [note for note in notes if type(note) is str] if type(notes) is list else [],
        "cause": nested(cause),
        "errors": [described for member in members if (described := nested(member))],
    }
    if refers:
        summary.update(exception=Referred(exception), message=_explained(exception, message_of(exception)))
        _free_variables(exception.__traceback__)
    return summary


def _free_variables(traceback: TracebackType | None) -> None:
    """JavaScript holds the exception until its collector comes, and must not hold the call's files and arrays too."""
    import gc

    while traceback:
        frame, traceback = traceback.tb_frame, traceback.tb_next
        # Only a frame that has ended owns its code. Clearing a suspended one would close its generator.
        if any(part is frame.f_code for part in gc.get_referents(frame)):
            frame.clear()


def _describe(exception: BaseException, chain: tuple[BaseException, ...], refers: bool) -> dict[str, Any]:
    if isinstance(exception, JsError) and exception._thrown is not None:
        _free_variables(exception.__traceback__)
        return {"thrown": exception._thrown}
    return summarize(exception, chain, refers)


def describe(exception: BaseException, path: str) -> dict[str, Any]:
    """`path` is where in a value the exception was raised, if it was raised by a conversion."""
    return {**_describe(exception, (), True), "path": path}
