"""Exceptions on their way to and from JavaScript."""

from __future__ import annotations

import os
from types import MemberDescriptorType

TYPE_CHECKING = False
if TYPE_CHECKING:
    from types import TracebackType
    from typing import Any

_LONGEST_CHAIN = 20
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


class Aborted(BaseException):
    """Raised in a running call whose AbortSignal fires. Like KeyboardInterrupt, it passes `except Exception`."""

    __module__ = "pmc"


class _Carrier:
    """Takes an exception to JavaScript and back by reference, even if its class is registered."""

    def __init__(self, exception: BaseException) -> None:
        self.exception = exception


def exception_for(thrown: tuple[Any, str, str, str, _Carrier | None]) -> BaseException:
    """`thrown` is what describeThrown in ts/bridge/errors.ts returns."""
    box, name, message, stack, carrier = thrown
    if carrier is not None:
        return carrier.exception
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


def summarize(exception: BaseException, chain: tuple[BaseException, ...] = ()) -> dict[str, Any]:
    """Plain data for a PythonError, with its causes."""
    import traceback

    start = _users_part(exception.__traceback__)
    chain = (*chain, exception)
    cause = exception.__cause__ or (None if exception.__suppress_context__ else exception.__context__)
    has_cause = cause is not None and len(chain) < _LONGEST_CHAIN and not any(cause is seen for seen in chain)
    return {
        "type": type(exception).__name__,
        "message": message_of(exception),
        "attributes": _attributes_of(exception),
        "traceback": "".join(traceback.format_exception(type(exception), exception, start)),
        "frames": [(frame.f_code.co_name, frame.f_code.co_filename, line) for frame, line in traceback.walk_tb(start)],
        "cause": _describe(cause, chain) if has_cause and cause is not None else None,
    }


def _describe(exception: BaseException, chain: tuple[BaseException, ...]) -> dict[str, Any]:
    if isinstance(exception, JsError) and exception._thrown is not None:
        return {"thrown": exception._thrown}
    return summarize(exception, chain)


def describe(exception: BaseException, path: str) -> dict[str, Any]:
    """`path` is where in a value the exception was raised, if it was raised by a conversion."""
    description = _describe(exception, ())
    if "thrown" not in description:
        description.update(path=path, identity=id(exception), carrier=_Carrier(exception))
    return description
