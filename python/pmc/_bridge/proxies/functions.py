"""Proxies of functions and classes."""

from __future__ import annotations

from keyword import iskeyword

from pmc import _native
from pmc._bridge.proxies.base import JsValue, is_same
from pmc._native import request
from pmc._protocol import Operation

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable
    from inspect import Signature
    from typing import Any


def signature_of(parameters: Iterable[tuple[str, str, object]], *, by_name: bool) -> Signature:
    """From ts/bridge/parameters.ts. Only a subclass's methods take their arguments `by_name`."""
    from inspect import Parameter, Signature

    kinds = {
        "positional": Parameter.POSITIONAL_OR_KEYWORD,
        "rest": Parameter.VAR_POSITIONAL,
        "keyword": Parameter.KEYWORD_ONLY,
        "keywords": Parameter.VAR_KEYWORD,
    }
    made: dict[str, Parameter] = {}
    for name, kind, default in parameters:
        name = f"{name}_" if iskeyword(name) else name
        if not name.isidentifier() or name in made or not (by_name or kind in ("rest", "keywords")):
            name = f"arg{len(made)}"
        # JavaScript lets a caller leave out any argument.
        made[name] = Parameter(name, kinds[kind], default=Parameter.empty if kind in ("rest", "keywords") else default)
    return Signature(sorted(made.values(), key=lambda parameter: parameter.kind))


class Function(JsValue, _native.Callable):
    def __getattr__(self, name: str) -> Any:
        if name in ("__name__", "__qualname__"):
            return str(super().__getattr__("name")) or "<anonymous>"
        # Libraries count a callback's parameters, as scipy's curve_fit and DuckDB do.
        if name == "__signature__":
            return signature_of(request(self, Operation.PARAMETERS), by_name=False)
        try:
            return super().__getattr__(name)
        except AttributeError:
            if name != "new":
                raise
        # For a constructor that does not look like a class.
        return lambda *args, **kwargs: request(self, Operation.CONSTRUCT, *args, *([kwargs] if kwargs else []))

    def __instancecheck__(self, instance: Any) -> bool:
        from pmc._bridge.errors import JsError

        was_thrown = isinstance(instance, JsError) and instance._thrown is not None
        return bool(request(self, Operation.IS_INSTANCE, instance.value if was_thrown else instance))


async def _any_coroutine_function(*args: object, **kwargs: object) -> None: ...


class AsyncFunction(Function):
    """Has what inspect.iscoroutinefunction looks for."""

    __code__ = _any_coroutine_function.__code__
    __defaults__ = __kwdefaults__ = None

    def __getattr__(self, name: str) -> Any:
        return {} if name == "__annotations__" else super().__getattr__(name)


class Bound(JsValue):
    """Equals the function that was stored in the property."""

    def __eq__(self, other: object) -> bool:
        return is_same(self, other) or (isinstance(other, Function) and is_same(self.__unbound__(), other))

    def __hash__(self) -> int:
        return hash(self.__unbound__())

    def __unbound__(self) -> object:
        """Kept, so that its hash stays the same."""
        if "__function__" not in vars(self):
            vars(self)["__function__"] = request(self, Operation.UNBIND)
        return vars(self)["__function__"]
