"""pmc.register"""

from __future__ import annotations

import sys

from pmc._types import table

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Mapping, Sequence
    from typing import Any, TypeVar

    C = TypeVar("C", bound=type)

# Stored data and TEXT give these a meaning of their own, as they do the built-in entries.
RESERVED = frozenset(
    "pmc interned set frozenset tuple complex bytes bytearray wtf8 bool int8 int16 int32 int64 "  # noqa: SIM905
    "uint8 uint16 uint32 uint64 float16 float32 float64 complex64 complex128".split()
)


_reloading = 0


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
    if not isinstance(cls, type):
        raise TypeError(f"expected a class to register as {name}, found {type(cls).__name__}")
    if not (isinstance(name, str) and name.isascii() and name.replace(".", "_").isidentifier()):
        raise ValueError(f"expected a name of letters, digits, _ and ., found {name!r}")
    if name in RESERVED or name in table.BUILT_IN_MODULES or cls.__module__ == "builtins":
        raise ValueError(f"expected a name and class of your own, found the built-in {name}")
    if (taken := table.holder_of(name, cls)) and not replace:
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
        encode or decode or (fields is None and not table.declares_fields(cls))
    ):
        raise TypeError(
            f"expected a dataclass, a NamedTuple or an Enum, or fields=, or encode= and decode=, to register {name}"
        )
    table.add(table.Entry(name, cls, **options))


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
