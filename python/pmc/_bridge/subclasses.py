"""The Python class behind a JavaScript class that extends a Python one. ts/bridge/subclass.ts describes it."""

from __future__ import annotations

import types
from inspect import Parameter, Signature, signature
from typing import Any

from pmc._bridge.proxies.functions import signature_of
from pmc._convert.rules import Referred

# (kind, JavaScript function, parameters), ("property", getter, setter) or ("value", value, None).
Member = tuple[str, Any, Any]


def _with_self(parameters: Any) -> Signature:
    own = signature_of(parameters, by_name=True).parameters.values()
    return Signature([Parameter("self", Parameter.POSITIONAL_OR_KEYWORD), *(p for p in own if p.name != "self")])


def _method(run: Any, is_async: bool) -> Any:
    """A real function, since libraries inspect and wrap methods."""

    def method(self: object, /, *args: object, **kwargs: object) -> object:
        return run(Referred(self), list(args), kwargs)

    async def async_method(self: object, /, *args: object, **kwargs: object) -> object:
        return await run(Referred(self), list(args), kwargs)

    return async_method if is_async else method


def _attribute_for(owner: str, name: str, member: Member) -> object:
    kind, first, second = member
    if kind == "value":
        return first
    if kind == "property":
        getter, setter = (run and _method(run, False) for run in (first, second))
        return property(getter, setter)
    method: Any = _method(first, kind.startswith("async"))
    method.__name__, method.__qualname__, method.__signature__ = name, f"{owner}.{name}", _with_self(second)
    return classmethod(method) if kind.endswith("static") else method


def _initializer(construct: Any) -> Any:
    def __init__(self: object, /, *args: object, **kwargs: object) -> None:
        # The same objects go along by reference: scikit-learn's clone checks with `is` that each one was stored.
        kept = [Referred(value) for value in (*args, *kwargs.values())]
        construct(Referred(self), list(args), list(kwargs.items()), kept)

    return __init__


def _inherited_signature(base: Any) -> Signature:
    try:
        return _with_self([]) if base.__init__ is object.__init__ else signature(base.__init__)
    except (TypeError, ValueError):
        return _with_self([("args", "rest", None)])


def derive(name: str, base: type, source: Any, construct: Any, parameters: Any, members: dict[str, Member]) -> Referred:
    """`parameters` is None for a constructor that only passes its arguments on."""
    initializer = _initializer(construct)
    initializer.__qualname__ = f"{name}.__init__"
    initializer.__signature__ = _inherited_signature(base) if parameters is None else _with_self(parameters)
    body = {key: _attribute_for(name, key, member) for key, member in members.items()}
    body = {"__module__": "pmc.js", "__qualname__": name, **body, "__init__": initializer, "__javascript__": source}

    def fill(namespace: dict[str, object]) -> None:
        for key, value in body.items():
            namespace[key] = value

    return Referred(types.new_class(name, (base,), exec_body=fill))


def combine(*bases: type) -> Referred:
    """For python.bases."""
    name = "And".join(getattr(base, "__name__", "Base") for base in bases)
    return Referred(types.new_class(name, bases, exec_body=lambda body: body.update(__module__="pmc.js")))


def source_of(instance: object) -> object:
    """What `derive` was given. None for a class that Python has derived further, whose overrides come first."""
    return vars(type(instance)).get("__javascript__")


def initialize(level: Any, instance: object, /, *args: object, **kwargs: object) -> None:
    """`super(...)` in a constructor. `level` is the JavaScript class that directly extends a Python one."""
    initializer = super(level, instance).__init__
    # An immutable class has taken its arguments in `__new__`.
    is_done = type(instance).__new__ is not object.__new__ and getattr(initializer, "__objclass__", None) is object
    if not is_done:
        initializer(*args, **kwargs)


def instantiate(level: Any, cls: Any, /, *args: object, **kwargs: object) -> Referred:
    """Likewise, when JavaScript's `new` has begun it."""
    instance = object.__new__(cls) if cls.__new__ is object.__new__ else cls.__new__(cls, *args, **kwargs)
    initialize(level, instance, *args, **kwargs)
    return Referred(instance)


def inherited(level: Any, owner: object, name: str) -> object:
    """`super.name`"""
    return getattr(super(level, owner), name, None)


def set_inherited(level: Any, instance: object, name: str, value: object) -> None:
    """`super.name = value`"""
    member: Any = getattr(super(level, type(instance)), name, None)
    if hasattr(member, "__set__"):
        member.__set__(instance, value)
    else:
        vars(instance)[name] = value


def keep_alive(instance: object, part: object) -> None:
    """Private fields live in JavaScript's object, which must then last as long as Python's."""
    vars(instance)["__javascript_part__"] = part
