"""The one vocabulary of types, from its own names or from annotations. ts/types/model.ts is its twin."""

from __future__ import annotations

import dataclasses
import enum
import math
import sys
import types
import typing
from collections import abc
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

from pmc._protocol import DTYPES
from pmc._types.annotations import own_annotations

MISSING: Any = dataclasses.MISSING


@dataclasses.dataclass(frozen=True, eq=False)
class Type:
    """`kind` says which of the other attributes count.

    bool, int, string, bytes: none.    any: `members`, for a Literal that is not text.
    number, vector, ndarray: `dtype`, which an ndarray may lack.
    list: `parts` (the item), `min`, `max`.    set: `parts`, and `cls` if it is frozenset.    dict: key and value.
    tuple: `parts`, or with `repeats` one part for any length.    optional: `parts`, `fallback`.    union: `parts`.
    enum: `name`, `members`, and `cls` if it is an Enum.    class: `cls`.    struct (a dict): `name`, `fields`.
    lazy: `get`.    attribute: `parts`; in XML an attribute, and anywhere else the same as its part.
    """

    kind: str
    parts: tuple[Type, ...] = ()
    dtype: str | None = None
    min: int = 0
    max: float = math.inf
    repeats: bool = False
    fallback: Any = dataclasses.field(default_factory=lambda: MISSING)
    name: str | None = None
    members: Mapping[str, object] = dataclasses.field(default_factory=dict)
    cls: Any = None
    fields: tuple[Field, ...] = ()
    get: Callable[[], Type] | None = None
    xml: Any = None

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Unpickling makes a second MISSING, which would pass for a fallback."""
        vars(self).update(state, fallback=MISSING if type(state["fallback"]) is type(MISSING) else state["fallback"])

    def resolved(self) -> Type:
        """Past `lazy` and `attribute`, which say nothing about the values."""
        if self.get:
            return self.get().resolved()
        return self.parts[0].resolved() if self.kind == "attribute" else self

    def allows(self, value: object) -> bool:
        """For `any`, whose `members` may narrow it."""
        return not self.members or any(type(one) is type(value) and one == value for one in self.members.values())

    def __str__(self) -> str:
        if self.kind in ("number", "vector"):
            return f"{self.dtype}{'[]' if self.kind == 'vector' else ''}"
        if self.kind in ("optional", "union", "attribute"):
            return " or ".join([*map(str, self.parts), *(["None"] if self.kind == "optional" else [])])
        if self.members:
            return f"{self.name or 'one of'} ({', '.join(self.members)})"
        if self.kind == "class":
            return str(self.cls.__name__)
        if self.get:
            return self.resolved().name or self.resolved().kind
        inner = ", ".join(map(str, self.parts)) if any(part is not ANY for part in self.parts) else self.dtype
        return self.name or (f"{self.kind}[{inner}]" if inner else self.kind)


class Field(NamedTuple):
    name: str
    type: Type
    has_default: bool = False
    """The class supplies a value when none is given."""

    @property
    def is_optional(self) -> bool:
        return self.has_default or self.type.resolved().kind == "optional"


ANY = Type("any")
_NAMED = {
    "any": ANY,
    **{dtype: Type("number", dtype=dtype) for dtype in DTYPES},
    **{f"{dtype}[]": Type("vector", dtype=dtype) for dtype in DTYPES},
    **{kind: Type(kind) for kind in ("bool", "int", "string", "bytes", "ndarray")},
    "list": Type("list", (ANY,)),
    "tuple": Type("tuple", (ANY,), repeats=True),
    "set": Type("set", (ANY,)),
    "dict": Type("dict", (ANY, ANY)),
}
_PLAIN: dict[object, str] = {
    bool: "bool",
    int: "int",
    float: "float64",
    complex: "complex128",
    str: "string",
    bytes: "bytes",
}
_structs: dict[type, Type] = {}


def _numpy_dtype(scalar: Any) -> str | None:
    name = getattr(scalar, "__name__", "").rstrip("_") if getattr(scalar, "__module__", "") == "numpy" else None
    return name if name in DTYPES else None


def _union(options: Sequence[object]) -> Type:
    parts = tuple(type_of(option) for option in options if option is not type(None) and option is not None)
    inner = parts[0] if len(parts) == 1 else Type("union", parts)
    return inner if len(parts) == len(options) else Type("optional", (inner,))


def _literal(values: Sequence[Any]) -> Type:
    present = [value for value in values if value is not None]
    is_text = all(type(value) is str for value in present)
    # Other values than text cross as themselves, not by name.
    members = {value if is_text else repr(value): value for value in present}
    inner = Type("enum" if is_text else "any", name="one of" if is_text else None, members=members)
    return inner if len(present) == len(values) else Type("optional", (inner,))


def _generic(origin: Any, args: tuple[Any, ...]) -> Type:
    if origin is typing.Annotated:
        ours = [note for note in args[1:] if isinstance(note, Type) or (isinstance(note, str) and note in _NAMED)]
        return type_of(ours[0] if ours else args[0])
    if origin in (typing.Required, typing.NotRequired, typing.Final):
        return type_of(args[0])
    if origin in (typing.Union, types.UnionType):
        return _union(args)
    if origin is typing.Literal:
        return _literal(args)
    if origin is getattr(sys.modules.get("numpy"), "ndarray", None):
        return Type("ndarray", dtype=_numpy_dtype(next(iter(typing.get_args(args[1])), None)) if args[1:] else None)
    if hasattr(origin, "__value__"):  # a generic alias of Python 3.12, as numpy's NDArray may be
        return type_of(origin.__value__[args])
    parts = tuple(ANY if isinstance(arg, str) else type_of(arg) for arg in args if arg is not ...)
    if origin is tuple:
        return Type("tuple", parts, repeats=... in args)
    if origin in (list, abc.Sequence, abc.MutableSequence):
        return Type("list", parts or (ANY,), cls=None if origin is list else abc.Sequence)
    if origin in (set, frozenset, abc.Set, abc.MutableSet):
        return Type("set", parts or (ANY,), cls=frozenset if origin is frozenset else None)
    if origin in (dict, abc.Mapping, abc.MutableMapping):
        return Type("dict", parts or (ANY, ANY))
    return type_of(origin)


def is_optional_key(typed_dict: Any, name: str, hint: object) -> bool:
    """The class itself misses Required and NotRequired in annotations that are strings."""
    marker = typing.get_origin(hint)
    return marker is typing.NotRequired or (marker is not typing.Required and name in typed_dict.__optional_keys__)


def _typed_dict(cls: Any) -> Type:
    def build() -> Type:
        if cls not in _structs:
            hints = hints_of(cls)
            fields = tuple(Field(name, type_of(hints[name]), is_optional_key(cls, name, hints[name])) for name in hints)
            _structs[cls] = Type("struct", name=cls.__name__, fields=fields)
        return _structs[cls]

    return Type("lazy", get=build)


def _class(cls: Any) -> Type:
    if cls in _PLAIN:
        return _NAMED[_PLAIN[cls]]
    if cls in (list, set, frozenset, dict):
        return _generic(cls, ())
    if cls is tuple:
        return _NAMED["tuple"]
    if cls is getattr(sys.modules.get("numpy"), "ndarray", None):
        return _NAMED["ndarray"]
    if dtype := _numpy_dtype(cls):
        return _NAMED[dtype]
    if issubclass(cls, enum.Enum) and not issubclass(cls, enum.Flag):
        return Type("enum", name=cls.__name__, members=dict(cls.__members__), cls=cls)
    if typing.is_typeddict(cls):
        return _typed_dict(cls)
    return ANY if cls in (object, Any) else Type("class", cls=cls)


def type_of(spec: Any) -> Type:
    """From a name of the vocabulary, a descriptor of `t`, a class or an annotation. What it cannot express is any."""
    if isinstance(spec, Type):
        return spec
    if isinstance(spec, str):
        if spec not in _NAMED:
            raise TypeError(f"expected a type such as 'int32', 'string' or 'float32[]', found {spec!r}")
        return _NAMED[spec]
    if origin := typing.get_origin(spec):
        return _generic(origin, typing.get_args(spec))
    if hasattr(spec, "__supertype__"):
        return type_of(spec.__supertype__)
    return _class(spec) if isinstance(spec, type) else ANY


def hints_of(owner: Any) -> dict[str, Any]:
    """The annotations of a class, function or module. One that cannot be evaluated, and only that one, becomes Any."""
    hints: dict[str, Any] = {}
    for level in reversed(getattr(owner, "__mro__", [owner])):
        scope = getattr(level, "__globals__", None) or vars(sys.modules.get(getattr(level, "__module__", ""), level))
        for name, annotation in own_annotations(level).items():
            holder = types.SimpleNamespace(__annotations__={name: annotation})
            try:
                hints.update(typing.get_type_hints(holder, scope, {level.__name__: level}, include_extras=True))
            except Exception:
                hints[name] = annotation if isinstance(annotation, Type) else Any
    return hints


def fields_of(cls: Any, declared: Mapping[str, object] | Sequence[str] | None = None) -> tuple[Field, ...]:
    if dataclasses.is_dataclass(cls):
        members = dataclasses.fields(cls)
        names = [member.name for member in members]
        defaults = {m.name for m in members if m.default is not MISSING or m.default_factory is not MISSING}
    else:
        names, defaults = list(getattr(cls, "_fields", ())), set(getattr(cls, "_field_defaults", ()))
    specs = declared if isinstance(declared, Mapping) else hints_of(cls)
    chosen = names if declared is None else declared
    return tuple(Field(name, type_of(specs.get(name, ANY)), name in defaults) for name in chosen)


class t:
    """Descriptors of compound types, for `fields=` and `Annotated[...]`. Plain annotations work too."""

    @staticmethod
    def list(item: object, *, min: int = 0, max: float = math.inf) -> Type:
        return Type("list", (type_of(item),), min=min, max=max)

    @staticmethod
    def tuple(*items: object) -> Type:
        return Type("tuple", tuple(map(type_of, items)))

    @staticmethod
    def set(item: object) -> Type:
        return Type("set", (type_of(item),))

    @staticmethod
    def dict(key: object, value: object) -> Type:
        return Type("dict", (type_of(key), type_of(value)))

    @staticmethod
    def optional(inner: object, fallback: object = MISSING) -> Type:
        """May be None or missing. A missing one takes the fallback."""
        return Type("optional", (type_of(inner),), fallback=fallback)

    @staticmethod
    def enum(name: str, members: Sequence[str] | Mapping[str, object]) -> Type:
        return Type("enum", name=name, members=members if isinstance(members, Mapping) else {m: m for m in members})

    @staticmethod
    def union(*options: object) -> Type:
        return _union(options)

    @staticmethod
    def struct(fields: Mapping[str, object], *, name: str | None = None, xml: Any = None) -> Type:
        """A dict with these keys, for data that has no class."""
        declared = tuple(Field(key, type_of(spec)) for key, spec in fields.items())
        return Type("struct", name=name, fields=declared, xml=xml)

    @staticmethod
    def lazy(get: Callable[[], object]) -> Type:
        """For a type that refers to itself, or to one defined later."""
        import functools

        return Type("lazy", get=functools.cache(lambda: type_of(get())))

    @staticmethod
    def attribute(inner: object) -> Type:
        return Type("attribute", (type_of(inner),))
