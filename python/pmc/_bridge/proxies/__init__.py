"""JavaScript objects as Python sees them. A proxy's class has only the protocols that its object has."""

from __future__ import annotations

from pmc._bridge.proxies.base import JsValue
from pmc._protocol import HeldTrait

# The traits that each part needs, its module and its class. An earlier part overrides a later one.
_PARTS = (
    (HeldTrait.MARKED, "base", "Marked"),
    (HeldTrait.PLAIN | HeldTrait.ARRAY, "lent", "LentList"),
    (HeldTrait.PLAIN | HeldTrait.MAP, "lent", "LentDict"),
    (HeldTrait.PLAIN | HeldTrait.RECORD, "lent", "LentRecord"),
    (HeldTrait.PLAIN | HeldTrait.SET, "lent", "LentSet"),
    (HeldTrait.BOUND, "functions", "Bound"),
    (HeldTrait.ASYNC_FUNCTION, "functions", "AsyncFunction"),
    (HeldTrait.CALLABLE, "functions", "Function"),
    (HeldTrait.PROMISE, "promises", "Promise"),
    (HeldTrait.THENABLE, "promises", "Thenable"),
    (HeldTrait.GENERATOR, "iteration", "Generator"),
    (HeldTrait.ITERATOR, "iteration", "Iterator"),
    (HeldTrait.ITERABLE, "iteration", "Iterable"),
    (HeldTrait.ASYNC_GENERATOR, "iteration", "AsyncGenerator"),
    (HeldTrait.ASYNC_ITERATOR, "iteration", "AsyncIterator"),
    (HeldTrait.ASYNC_ITERABLE, "iteration", "AsyncIterable"),
    (HeldTrait.DISPOSABLE, "disposal", "Disposable"),
    (HeldTrait.ASYNC_DISPOSABLE, "disposal", "AsyncDisposable"),
    (HeldTrait.ARRAY, "items", "Indexed"),
    (HeldTrait.SIZED | HeldTrait.ITERABLE, "items", "Collection"),
)


def _part(module: str, name: str) -> type:
    part: type = getattr(__import__(f"{__name__}.{module}", fromlist=[name]), name)
    return part


def class_for(traits: int) -> type:
    """native/python/references.cc asks once for each combination."""
    parts = [_part(module, name) for needed, module, name in _PARTS if traits & needed == needed]
    if traits & HeldTrait.SIZED and not traits & HeldTrait.ITERABLE:
        parts.append(_part("items", "Single"))
    if not traits & (HeldTrait.CALLABLE | HeldTrait.PROMISE):
        parts.append(_part("items", "Members" if traits & HeldTrait.SET else "Keyed"))
    name = "JsFunction" if traits & HeldTrait.CALLABLE else "JsPromise" if traits & HeldTrait.THENABLE else "JsObject"
    metaclass = next((type(part) for part in parts if type(part) is not type), type)
    made: type = metaclass(name, (*parts, JsValue), {"__module__": __name__})
    return made
