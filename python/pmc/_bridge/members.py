"""JavaScript has one syntax for attributes and items, and turns every key into text. This decides which is meant."""

from __future__ import annotations

from _collections_abc import Mapping, Sequence
from types import MemberDescriptorType

from pmc._convert.traits import loaded

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_ABSENT = object()
# JavaScript's libraries try these on any object. That must not add a key to a defaultdict, or build an expression.
_PROBED = frozenset(
    "$$typeof @@__IMMUTABLE_ITERABLE__@@ @@__IMMUTABLE_RECORD__@@ __esModule __proto__ _isMockFunction apply "  # noqa: SIM905
    "asymmetricMatch bind call constructor hasOwnProperty href inspect length next nodeType prototype return tagName "
    "then_ throw toISOString toJSON toString valueOf".split()
)
# What a list, an object, a float, a Date or one of our value classes looks like as text.
_CONVERTED = (
    r"(?s)|true|false|null|undefined|NaN|-?\d+\.\d+|.*,(?! ).*|\[object \w+]|(?:slice|range)\(.*\)"
    r"|\w{3} \w{3} \d\d \d{4} [\d:]{8} GMT.*"
)
_SLICE = r"-?\d*:-?\d*(?::-?\d*)?"


def _has(container: object, method: str) -> bool:
    return getattr(type(container), method, None) is not None


def is_keyed(container: object) -> bool:
    """A mapping or a table, by the test that `dict()` applies."""
    return _has(container, "keys") and _has(container, "__getitem__")


def is_sequence(container: object) -> bool:
    is_array = _has(container, "__array__") and _has(container, "__len__") and _has(container, "__getitem__")
    return isinstance(container, Sequence) or (is_array and not is_keyed(container))


def index_named(name: str) -> int | None:
    is_integer = name.removeprefix("-").isdecimal() and len(name) < 100 and str(int(name)) == name
    return int(name) if is_integer else None


def contains(container: Any, key: object) -> bool:
    """Without `__contains__`, `in` would run through the items."""
    try:
        return _has(container, "__contains__") and key in container
    except (TypeError, ValueError):
        return False


def _means_no_item(error: Exception) -> bool:
    refusals = (LookupError, TypeError, ValueError, AttributeError, NotImplementedError, AssertionError)
    return isinstance(error, refusals) or "NotFound" in type(error).__name__


def _item(container: Any, key: object) -> object:
    try:
        return container[key]
    except Exception as error:
        if _means_no_item(error):
            return _ABSENT
        raise


def _stored_item(container: Any, key: str) -> object:
    """One that is there already, as against one that asking would make."""
    return _ABSENT if is_keyed(container) and not contains(container, key) else _item(container, key)


def _matches(pattern: str, name: str) -> bool:
    if name.isidentifier() and name not in ("true", "false", "null", "undefined", "NaN"):
        return False
    import re

    return re.fullmatch(pattern, name) is not None


def _converted_key(container: object, name: str, spelling: str) -> TypeError:
    shown = name if len(name) <= 40 else f"{name[:40]}..."
    return TypeError(
        f"expected a key that the {type(container).__name__} has, found {shown!r}. JavaScript turns every key into "
        f"text: for a list, mask, slice or other object, write py`{spelling}`. That takes any text too"
    )


def _unreadable(container: object, name: str) -> TypeError:
    return _converted_key(container, name, "${object}[${key}]")


def _key_for(container: Any, name: str) -> int | str | None:
    """For a name that is a whole number: that number, unless only its text is a key. None for any other name."""
    index = index_named(name)
    if index is None or not _has(container, "__getitem__"):
        return None
    return name if is_keyed(container) and contains(container, name) and not contains(container, index) else index


def by_index(container: Any, name: str) -> object:
    """No attribute is named by a number, which leaves `handle[0]` free to mean an item."""
    key = _key_for(container, name)
    if key is None:
        return getattr(container, name)
    try:
        return container[key]
    except (KeyError, TypeError):
        # As `frame.loc["2024"]`.
        if (found := _stored_item(container, name)) is _ABSENT:
            raise
        return found


def _function_member(function: Any, name: str) -> object:
    """Node's libraries call a listener through these. Only an async handle asks, as a plain one has its own."""
    if name == "apply":
        return lambda this=None, args=(): function(*args or ())
    return lambda this=None, *args: function(*args)


def in_place_of_attribute(target: Any, name: str, is_called: bool) -> tuple[object, ...]:
    """For a name that is no attribute: what it reads, or nothing."""
    found = getattr(target, "then", _ABSENT) if name == "then_" else _ABSENT
    if is_called and name in ("apply", "call") and callable(target):
        found = _function_member(target, name)
    elif _static_member(target, name) is not _ABSENT:  # a property that raised AttributeError
        return ()
    elif found is _ABSENT and _has(target, "__getitem__") and not name.startswith("__"):
        is_suspect = _matches(_CONVERTED, name) or _matches(_SLICE, name)
        if name in _PROBED:
            found = _item(target, name) if not is_sequence(target) and contains(target, name) else _ABSENT
        else:
            found = _stored_item(target, name) if is_suspect else _item(target, name)
        if is_suspect and found is _ABSENT:
            raise _unreadable(target, name)
    elif found is _ABSENT and is_keyed(target) and contains(target, name):
        found = target[name]
    return () if found is _ABSENT else (found,)


def by_text_of_handle(target: Any, name: str) -> object:
    """For a name that JavaScript has just made from a handle, as it does in `frame[mask]`."""
    if _key_for(target, name) is not None:
        return by_index(target, name)
    if (found := _stored_item(target, name)) is _ABSENT:
        raise _unreadable(target, name)
    return found


def _static_member(target: object, name: str) -> object:
    """Found without running `__getattr__`, which a table answers for its columns."""
    return next((vars(level)[name] for level in type(target).__mro__ if name in vars(level)), _ABSENT)


def _instance_attributes(target: object) -> Mapping[str, object]:
    try:
        found: Mapping[str, object] = object.__getattribute__(target, "__dict__")
    except AttributeError:
        return {}
    return found


def _is_writable_attribute(target: object, name: str, value: object) -> bool:
    """Nobody means to replace the method `count` with a column, or to set the read-only `size`."""
    member = _static_member(target, name)
    if isinstance(member, property):
        return member.fset is not None
    if hasattr(type(member), "__get__") and not hasattr(type(member), "__set__"):
        return callable(value) and hasattr(target, "__dict__")
    return member is not _ABSENT or name in _instance_attributes(target) or name.startswith("__")


def _takes_names(target: Any, name: str) -> bool:
    """Whether it is a mapping, a table or an indexer, and not something whose items go by number."""
    if isinstance(target, (Sequence, type)) or not _has(target, "__setitem__"):
        return False
    if is_keyed(target):
        return True
    try:
        target[name]
    except Exception as error:
        return isinstance(error, KeyError) or "NotFound" in type(error).__name__
    return True


def _key_to_set(target: Any, name: str) -> int | str | None:
    """As `_key_for`. But a table or an indexer takes the text where that is what it reads, or all that it has."""
    key = _key_for(target, name)
    if type(key) is not int or isinstance(target, Mapping) or is_sequence(target):
        return key
    if is_keyed(target):
        labels = [] if contains(target, key) else list(target.keys())
        return name if labels and all(isinstance(label, str) for label in labels) else key
    return name if _item(target, key) is _ABSENT and _item(target, name) is not _ABSENT else key


def set_member(target: Any, name: str, value: object, is_text_of_handle: bool) -> None:
    if (key := _key_to_set(target, name)) is not None:
        target[key] = value
        return
    is_slice = not isinstance(target, Mapping) and _matches(_SLICE, name)
    is_suspect = _has(target, "__getitem__") and (is_text_of_handle or is_slice or _matches(_CONVERTED, name))
    if is_suspect and _stored_item(target, name) is _ABSENT:
        raise _converted_key(target, name, "${object}[${key}] = ${value}")
    if _takes_names(target, name) and not _is_writable_attribute(target, name, value):
        target[name] = value
        return
    if is_keyed(target) and contains(target, name):
        import warnings

        spellings = "python.setAttr or python.setItem says which is meant"
        warnings.warn(f"this set the attribute {name!r}, and not the item of that name. {spellings}", stacklevel=2)
    setattr(target, name, value)


def delete_member(target: Any, name: str, is_text_of_handle: bool) -> None:
    if (key := _key_for(target, name)) is not None:
        del target[key]
        return
    member = _static_member(target, name)
    is_stored = name in _instance_attributes(target) or isinstance(member, MemberDescriptorType)
    if _has(target, "__getitem__") and not is_stored:
        if _has(target, "__delitem__") and _stored_item(target, name) is not _ABSENT:
            del target[name]
            return
        if is_text_of_handle or _matches(_CONVERTED, name) or _matches(_SLICE, name):
            raise _converted_key(target, name, "del ${object}[${key}]")
        if member is _ABSENT and is_keyed(target) and contains(target, name):
            raise TypeError(f"expected a container that can be changed, found {type(target).__name__}")
    if hasattr(target, name):
        delattr(target, name)


def has_item(target: Any, name: str) -> bool:
    """As `in` does in JavaScript, this asks a sequence for its indices, and not for its values."""
    index = index_named(name)
    if is_sequence(target) and index is not None:
        return 0 <= index < len(target)
    if isinstance(target, (Sequence, loaded("numpy", "ndarray"))):
        return False
    return contains(target, name) or (index is not None and contains(target, index))


def has_member(target: object, name: str) -> bool:
    return hasattr(target, name) or has_item(target, name)


def is_described_by_class(target: object, name: str) -> bool:
    """A property, a slot or a pydantic field, which expects a Python value."""
    fields = getattr(type(target), "__pydantic_fields__", ())
    return name in fields or hasattr(type(_static_member(target, name)), "__set__")


def listed_item(target: Any, name: str) -> object:
    """For a key that JavaScript has just listed, as it does to spread an object. It may be a method's name too."""
    return by_index(target, name) if index_named(name) is not None else target[name]
