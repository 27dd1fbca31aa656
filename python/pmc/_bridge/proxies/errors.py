"""A JavaScript Error that Python is given as a value. It is an exception, so that Python can raise it."""

from __future__ import annotations

import weakref
from typing import Any

from pmc._bridge.errors import JsError
from pmc._bridge.proxies.base import JsValue, is_special


class JsErrorObject(JsError):
    """`_thrown` is the proxy of the Error itself."""

    __module__ = "pmc"
    __qualname__ = "JsError"

    def __getattribute__(self, name: str) -> Any:
        if name in ("name", "stack"):
            return getattr(self._thrown, name)
        if name in ("value", "args"):
            return getattr(self._thrown, name, self if name == "value" else ())
        return super().__getattribute__(name)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._thrown, name)

    def __setattr__(self, name: str, value: object) -> None:
        if is_special(name):
            super().__setattr__(name, value)
        else:
            setattr(self._thrown, name, value)

    def __copy__(self) -> JsErrorObject:
        return self

    def __deepcopy__(self, memo: object) -> JsErrorObject:
        return self

    def __dir__(self) -> list[str]:
        return dir(self._thrown)

    def __str__(self) -> str:
        return str(self._thrown)

    def __repr__(self) -> str:
        return repr(self._thrown)


def error_for(proxy: JsValue) -> JsErrorObject:
    """The same one for as long as Python holds it."""
    known = vars(proxy).get("__error__")
    error: JsErrorObject | None = known and known()
    if error is None:
        error = JsErrorObject()
        vars(error)["_thrown"] = proxy
        vars(proxy)["__error__"] = weakref.ref(error)
    return error
