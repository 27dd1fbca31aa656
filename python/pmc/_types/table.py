"""The classes that have a name in the vocabulary, by name and by class."""

from __future__ import annotations

import sys

from pmc._types.mismatch import Mismatch

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Mapping, Sequence
    from typing import Any

    from pmc._types.model import Field

# The value classes of the conversion table, with their modules.
BUILT_IN_MODULES = {
    **dict.fromkeys(("datetime", "date", "time", "timedelta"), "datetime"),
    "Decimal": "decimal",
    "Fraction": "fractions",
    "UUID": "uuid",
    "range": "builtins",
    "slice": "builtins",
}
# The name under which a table crosses.
ARROW_TABLE = "pmc.table"


class Entry:
    """A type with fields, or one with `encode` and `decode`. An enum is the latter, by its members' names."""

    def __init__(
        self,
        name: str,
        cls: type,
        *,
        fields: Mapping[str, object] | Sequence[str] | None = None,
        encode: Callable[[Any], object] | None = None,
        decode: Callable[[Any], object] | None = None,
        create: Callable[..., object] | None = None,
        version: int = 0,
        migrate: Callable[[Any, int], Any] | None = None,
        xml: Any = None,
    ) -> None:
        self.name, self.cls, self.version, self.migrate, self.xml = name, cls, version, migrate, xml
        self.encode, self.decode, self.create = encode, decode, create
        # For a built-in type: what `decode` does with a str, written in C.
        self.from_text: Callable[[str], object] | None = None
        self._declared = fields
        self._fields: tuple[Field, ...] | None = None

    @property
    def fields(self) -> tuple[Field, ...] | None:
        """None for an encoded type. Read on first use, by when the annotations' forward references exist."""
        if self._fields is None and self.encode is None:
            from pmc._types.model import fields_of

            self._fields = fields_of(self.cls, self._declared)
        return self._fields

    def migrated(self, data: Any, version: int) -> Any:
        """Data with no version is older than any that has one."""
        if 0 < self.version < version:
            raise Mismatch(f"expected {self.name} of version {self.version} or older, found version {version}")
        return self.migrate(data, version) if self.migrate and version < self.version else data


_by_name: dict[str, Entry] = {}
_by_class: dict[type, Entry] = {}
# From JavaScript's `python` option: name -> (dotted class, fields, version, xml), until the class is needed.
_unbound: dict[str, tuple[str, Sequence[str], int, Any]] = {}


def _forget_rules() -> None:
    if native := sys.modules.get("pmc._native"):
        native.forget_rules()
    if views := sys.modules.get("pmc._containers.views"):
        views.forget_classes()


def add(entry: Entry) -> Entry:
    for old in (_by_name.get(entry.name), _by_class.get(entry.cls)):
        if old:
            _by_name.pop(old.name, None)
            _by_class.pop(old.cls, None)
    _by_name[entry.name] = _by_class[entry.cls] = entry
    _unbound.pop(entry.name, None)
    _forget_rules()
    return entry


def bind(name: str, dotted: str, fields: Sequence[str], version: int, xml: Any = None) -> None:
    _unbound[name] = (dotted, fields, version, xml)
    _forget_rules()


def _bound_class(dotted: str, *, may_import: bool) -> Any:
    """`package.module.Class`, where the class may be nested in another."""
    parts = dotted.split(".")
    for split in range(len(parts) - 1, 0, -1):
        module = ".".join(parts[:split])
        if may_import:
            try:
                __import__(module)
            except ModuleNotFoundError as error:
                if split == 1 or not f"{module}.".startswith(f"{error.name}."):
                    raise
        if found := sys.modules.get(module):
            for part in parts[split:]:
                found = getattr(found, part) if may_import else getattr(found, part, None)
            return found
    return None


def _complete_binding(name: str, cls: Any) -> Entry:
    dotted, fields, version, xml = _unbound[name]
    if not isinstance(cls, type):
        raise TypeError(f"expected a class such as 'module.Class' to bind {name} to, found {dotted!r}")
    known = _by_name.get(name)
    if known and known.cls is cls:
        _unbound.pop(name, None)
        return known
    return add(Entry(name, cls, fields=None if declares_fields(cls) else fields, version=version, xml=xml))


def registered_named(name: str) -> Entry | None:
    if name in _unbound:
        cls = _bound_class(_unbound[name][0], may_import=True)
        if name in _unbound:  # unless its module has just registered it
            return _complete_binding(name, cls)
    return _by_name.get(name)


def registered_for(cls: type) -> Entry | None:
    """By exact class, then by the nearest base."""
    for name, (dotted, *_) in list(_unbound.items()):
        if (bound := _bound_class(dotted, may_import=False)) in cls.__mro__:
            _complete_binding(name, bound)
    return next((_by_class[base] for base in cls.__mro__ if base in _by_class), None)


def entries_under(base: type) -> list[Entry]:
    """The registered classes that a field of this class can hold, itself included."""
    return [entry for entry in _by_name.values() if issubclass(entry.cls, base)]


def declares_fields(cls: type) -> bool:
    return hasattr(cls, "__dataclass_fields__") or (issubclass(cls, tuple) and hasattr(cls, "_fields"))


def is_built_in(cls: type) -> bool:
    """A subclass, with state of its own, is not."""
    return getattr(sys.modules.get(BUILT_IN_MODULES.get(cls.__name__, "")), cls.__name__, None) is cls


def has_name(cls: type) -> bool:
    return registered_for(cls) is not None or is_built_in(cls)


def holder_of(name: str, cls: type) -> Entry | None:
    """The entry that already has this name or this class."""
    return _by_name.get(name) or _by_class.get(cls)
