"""An annotation as the TypeScript type of what crosses, by the conversion table."""

from __future__ import annotations

import enum
import json
import sys
import types
import typing
from collections import Counter, OrderedDict, abc, defaultdict
from collections.abc import Callable
from typing import Any

from pmc._protocol import DTYPES
from pmc._stubs.spelling import grouped, union

HANDLE = "pmc.PyHandle"
INTEGER = "number | bigint"

# By module and name: (as an argument, as a result).
_PLAIN = {
    "builtins.bool": ("boolean", "boolean"),
    "builtins.int": (INTEGER, INTEGER),
    "builtins.float": ("number | pmc.Float", "number"),
    "builtins.complex": ("pmc.Complex | number", "pmc.Complex"),
    "builtins.str": ("string", "string"),
    "builtins.bytes": ("Buffer", "Buffer"),
    "builtins.bytearray": ("Buffer", "Buffer"),
    "builtins.NoneType": ("null | undefined", "null"),
    "builtins.memoryview": ("ArrayBufferView | ArrayBuffer", "pmc.TypedArray | pmc.NDArray"),
    "builtins.range": ("pmc.Range", "pmc.Range"),
    "builtins.slice": ("pmc.Slice", "pmc.Slice"),
    "array.array": ("pmc.TypedArray", "pmc.TypedArray"),
    "datetime.datetime": ("Date", "pmc.DateTime"),
    "datetime.date": ("pmc.PlainDate", "pmc.PlainDate"),
    "datetime.time": ("pmc.PlainTime", "pmc.PlainTime"),
    "datetime.timedelta": ("pmc.TimeDelta", "pmc.TimeDelta"),
    "decimal.Decimal": ("pmc.Decimal", "pmc.Decimal"),
    "fractions.Fraction": ("pmc.Fraction", "pmc.Fraction"),
    "uuid.UUID": ("pmc.UUID", "pmc.UUID"),
    "pmc.PMC": ("pmc.PMC", "pmc.PMC"),
    "pmc.PMCC": ("pmc.PMCC", "pmc.PMCC"),
    "pmc.Tagged": ("pmc.Tagged", "pmc.Tagged"),
}
_MAPPINGS = (dict, OrderedDict, defaultdict, Counter, abc.Mapping, abc.MutableMapping)
_SEQUENCES = (list, abc.Sequence, abc.MutableSequence)
_SETS = (set, frozenset, abc.Set, abc.MutableSet)
_WRAPPERS = (typing.Annotated, typing.Required, typing.NotRequired, typing.Final, typing.ClassVar)
_DEEPEST = 8


def _dtype_of(scalar: object) -> str | None:
    name = getattr(scalar, "__name__", "").rstrip("_") if getattr(scalar, "__module__", "") == "numpy" else None
    return name if name in DTYPES else None


def _scalar(dtype: str, incoming: bool) -> str:
    plain = (
        "boolean"
        if dtype == "bool"
        else "pmc.Complex"
        if "complex" in dtype
        else INTEGER
        if "int64" in dtype
        else "number"
    )
    return f"{plain} | pmc.Scalar<'{dtype}'>" if incoming else plain


def _array(args: tuple[Any, ...]) -> str:
    dtype = _dtype_of(next(iter(typing.get_args(args[1])), None)) if len(args) == 2 else None
    if len(args) == 2 and any(name in str(args[1]) for name in ("str_", "bytes_", "object_", "StringDType")):
        return f"{HANDLE}[]"
    if dtype is None:
        return "pmc.TypedArray | pmc.NDArray"
    extents = typing.get_args(args[0])
    rank = len(extents) if extents and ... not in extents else None
    if dtype in ("bool", "float16") or "complex" in dtype or (rank or 0) > 1:
        return f"pmc.NDArray<'{dtype}'>"
    vector = f"{'Big' if 'int64' in dtype else ''}{dtype.capitalize()}Array"
    return vector if rank == 1 else f"{vector} | pmc.NDArray<'{dtype}'>"


def _literal(value: object, incoming: bool) -> str:
    if value is None:
        return _PLAIN["builtins.NoneType"][not incoming]
    if type(value) is int and abs(value) >= 2**53:
        return f"{value}n"
    return json.dumps(value) if type(value) in (str, int, bool) else HANDLE


class Annotations:
    def __init__(self, declare: Callable[[type, bool], str]) -> None:
        """`declare(cls, incoming)` gives the type of any other class's instances."""
        self._declare = declare
        self._depth = 0

    def of(self, annotation: Any, incoming: bool) -> str:
        """`incoming`: for a value that JavaScript passes. What cannot be expressed is a handle."""
        self._depth += 1
        try:
            return self._of(annotation, incoming) if self._depth <= _DEEPEST else HANDLE
        except Exception:
            return HANDLE
        finally:
            self._depth -= 1

    def _of(self, annotation: Any, incoming: bool) -> str:
        annotation = type(None) if annotation is None else annotation
        if annotation in (typing.NoReturn, typing.Never):
            return "never"
        origin, args = typing.get_origin(annotation) or annotation, typing.get_args(annotation)
        if origin in _WRAPPERS:
            return self.of(args[0], incoming)
        if origin in (typing.Union, types.UnionType):
            return union([self.of(arg, incoming) for arg in args])
        if origin is typing.Literal:
            return union(
                [self.of(type(v), incoming) if isinstance(v, enum.Enum) else _literal(v, incoming) for v in args]
            )
        if isinstance(origin, type):
            return self._generic(origin, args, incoming) or self._class(origin, incoming)
        if hasattr(origin, "__value__"):  # an alias of Python 3.12
            return self.of(origin.__value__[args] if args else origin.__value__, incoming)
        if constraints := getattr(origin, "__constraints__", ()):
            return union([self.of(option, incoming) for option in constraints])
        bound = getattr(origin, "__supertype__", None) or getattr(origin, "__bound__", None)
        return HANDLE if bound is None else self.of(bound, incoming)

    def _class(self, cls: type, incoming: bool) -> str:
        if plain := _PLAIN.get(f"{cls.__module__}.{cls.__name__}"):
            return plain[not incoming]
        dtype = _dtype_of(cls)
        return _scalar(dtype, incoming) if dtype else self._declare(cls, incoming)

    def tuple_of(self, items: list[str], incoming: bool) -> str:
        return f"readonly [{', '.join(items)}]" if incoming else f"pmc.Tuple<[{', '.join(items)}]>"

    def _generic(self, origin: object, args: tuple[Any, ...], incoming: bool) -> str | None:
        if origin is getattr(sys.modules.get("numpy"), "ndarray", None):
            return _array(args)
        if origin is abc.Callable:
            if not args or not isinstance(args[0], list):
                return f"((...args: {HANDLE}[]) => {HANDLE})"
            parameters = ", ".join(f"arg{i}: {self.of(arg, not incoming)}" for i, arg in enumerate(args[0]))
            return f"(({parameters}) => {'void' if args[1] in (None, type(None)) else self.of(args[1], incoming)})"
        if origin is tuple and args and args[-1] is not ...:
            return self.tuple_of([self.of(arg, incoming) for arg in args], incoming)
        if origin in (abc.Coroutine, abc.Awaitable):
            return f"Promise<{self.of(args[-1], incoming) if args else HANDLE}>"
        first = self.of(args[0], incoming) if args else HANDLE
        if origin is tuple:
            return self.tuple_of([f"...{grouped(first)}[]"], incoming)
        if origin in _SEQUENCES:
            return f"{'readonly ' if incoming else ''}{grouped(first)}[]"
        if origin in _SETS:
            return f"{'ReadonlySet' if incoming else 'pmc.FrozenSet' if origin is frozenset else 'Set'}<{first}>"
        if origin in _MAPPINGS:
            value = INTEGER if origin is Counter else self.of(args[1], incoming) if args else HANDLE
            record, mapping = f"Record<string, {value}>", f"{'Readonly' if incoming else ''}Map<{first}, {value}>"
            is_text = first == "string" or first.startswith('"')
            return (
                union([record, mapping])
                if first == HANDLE or (is_text and incoming)
                else record
                if is_text
                else mapping
            )
        if origin in (abc.Iterator, abc.Generator) and not incoming:
            return f"(Iterable<{first}> & AsyncIterable<{first}> & Disposable)"
        if origin in (abc.Iterable, abc.Collection, abc.Iterator, abc.Generator):
            return f"Iterable<{first}>"
        if origin in (abc.AsyncIterable, abc.AsyncIterator, abc.AsyncGenerator):
            return f"AsyncIterable<{first}>"
        return None
