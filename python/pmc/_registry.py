"""The registered types, by name and by class."""

from __future__ import annotations

import sys

from pmc._mismatch import Mismatch

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Mapping, Sequence
    from typing import Any, TypeVar

    from pmc._types import Field

    C = TypeVar("C", bound=type)

# Stored data and TEXT give these a meaning of their own, as they do the built-in entries.
RESERVED = frozenset(
    "pmc interned set frozenset tuple complex bytes bytearray wtf8 bool int8 int16 int32 int64 "  # noqa: SIM905
    "uint8 uint16 uint32 uint64 float16 float32 float64 complex64 complex128".split()
)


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
        self._declared = fields
        self._fields: tuple[Field, ...] | None = None

    @property
    def fields(self) -> tuple[Field, ...] | None:
        """None for an encoded type. Read on first use, by when the annotations' forward references exist."""
        if self._fields is None and self.encode is None:
            from pmc._types import fields_of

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
_reloading = 0


def _forget_rules() -> None:
    if native := sys.modules.get("pmc._native"):
        native.forget_rules()


def _add(entry: Entry) -> Entry:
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
    return _add(Entry(name, cls, fields=None if _declares_fields(cls) else fields, version=version, xml=xml))


def entry_named(name: str) -> Entry | None:
    if name in _unbound:
        cls = _bound_class(_unbound[name][0], may_import=True)
        if name in _unbound:  # unless its module has just registered it
            return _complete_binding(name, cls)
    from pmc import _built_ins

    return _by_name.get(name) or _built_ins.entry_named(name)


def entry_for(cls: type) -> Entry | None:
    """By exact class, then by the nearest base. A subclass of a built-in type, with state of its own, has none."""
    for name, (dotted, *_) in list(_unbound.items()):
        if (bound := _bound_class(dotted, may_import=False)) in cls.__mro__:
            _complete_binding(name, bound)
    from pmc import _built_ins

    return next((_by_class[base] for base in cls.__mro__ if base in _by_class), None) or _built_ins.entry_for(cls)


def entries_under(base: type) -> list[Entry]:
    """The registered classes that a field of this class can hold, itself included."""
    return [entry for entry in _by_name.values() if issubclass(entry.cls, base)]


def _declares_fields(cls: type) -> bool:
    return hasattr(cls, "__dataclass_fields__") or (issubclass(cls, tuple) and hasattr(cls, "_fields"))


def _enum_codec(cls: Any) -> dict[str, Any]:
    is_flag = issubclass(cls, sys.modules["enum"].Flag)

    def decode(name: object) -> object:
        if isinstance(name, str) and name in cls.__members__:
            return cls[name]
        # A combination of flags is named "A|B", no flags "", and bits that have no name by their number.
        parts = [part for part in name.split("|") if part] if is_flag and isinstance(name, str) else [str(name)]
        if not is_flag or not all(part in cls.__members__ or part.isdecimal() for part in parts):
            raise ValueError(f"expected {cls.__name__} ({', '.join(cls.__members__)}), found {name!r}")
        bits = 0
        for part in parts:
            bits |= int(part) if part.isdecimal() else cls[part].value
        return cls(bits)

    return {"encode": lambda member: member.name or str(member.value or ""), "decode": decode}


def _register(name: Any, cls: type, replace: bool, options: dict[str, Any]) -> None:
    from pmc import _built_ins

    if not isinstance(cls, type):
        raise TypeError(f"expected a class to register as {name}, found {type(cls).__name__}")
    if not (isinstance(name, str) and name.isascii() and name.replace(".", "_").isidentifier()):
        raise ValueError(f"expected a name of letters, digits, _ and ., found {name!r}")
    if name in RESERVED or name in _built_ins.NAMES or cls.__module__ == "builtins":
        raise ValueError(f"expected a name and class of your own, found the built-in {name}")
    if (taken := _by_name.get(name) or _by_class.get(cls)) and not replace:
        raise ValueError(
            f"{taken.name} is already registered, for {taken.cls.__module__}.{taken.cls.__qualname__}. "
            "Pass replace=True to replace it"
        )
    version = options["version"]
    if type(version) is not int or not 0 <= version < 2**31:
        raise ValueError(f"expected a version from 1, found {version!r}")
    encode, decode, fields = options["encode"], options["decode"], options["fields"]
    if not (encode or decode) and issubclass(cls, getattr(sys.modules.get("enum"), "Enum", ())):
        options.update(_enum_codec(cls))
    elif not (encode and decode and fields is None) and (
        encode or decode or (fields is None and not _declares_fields(cls))
    ):
        raise TypeError(
            f"expected a dataclass, a NamedTuple or an Enum, or fields=, or encode= and decode=, to register {name}"
        )
    _add(Entry(name, cls, **options))


class replacing:
    """While a module runs again, its new classes take the place of its old ones."""

    def __enter__(self) -> None:
        global _reloading
        _reloading += 1

    def __exit__(self, *error: object) -> None:
        global _reloading
        _reloading -= 1


def register(
    name: str | type | None = None,
    cls: type | None = None,
    /,
    *,
    fields: Mapping[str, object] | Sequence[str] | None = None,
    encode: Callable[[Any], object] | None = None,
    decode: Callable[[Any], object] | None = None,
    create: Callable[..., object] | None = None,
    version: int = 0,
    migrate: Callable[[Any, int], Any] | None = None,
    xml: Any = None,
    replace: bool = False,
) -> Callable[[C], C]:
    """Lets the instances of a class cross as themselves: `@register("Name")`, or `register("Name", cls)`.

    A dataclass, a NamedTuple or an Enum needs nothing more. Any other class needs `fields` (names, or a dict of names
    and types), or `encode` and `decode`. `create(**fields)` stands in for the constructor, and `migrate(old, version)`
    turns the data of an older `version` into that of this one.
    """
    options = dict(
        fields=fields, encode=encode, decode=decode, create=create, version=version, migrate=migrate, xml=xml
    )

    def decorate(target: Any) -> Any:
        _register(target.__name__ if name is None else name, target, replace or _reloading > 0, options)
        return target

    if isinstance(name, type):
        name, cls = None, name
    result: Callable[[C], C] = decorate if cls is None else decorate(cls)
    return result
