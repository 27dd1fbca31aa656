"""The rows of docs/conversions.md that results and arguments share."""

from __future__ import annotations

from collections import Counter, OrderedDict, abc, defaultdict
from typing import NamedTuple

from pmc._protocol import DTYPES
from pmc._stubs.model import (
    ANY,
    ELLIPSIS,
    Instance,
    Parameters,
    Scalar,
    Type,
    is_instance,
    options_of,
    without_variables,
)

INTEGER = "number | bigint"


class Row(NamedTuple):
    argument: str
    result: str


def _alike(text: str) -> Row:
    return Row(text, text)


PLAIN = {
    "builtins.bool": _alike("boolean"),
    "builtins.int": _alike(INTEGER),
    "builtins.float": Row("number | pmc.Float", "number"),
    "builtins.complex": Row("pmc.Complex | number", "pmc.Complex"),
    "builtins.str": _alike("string"),
    "numpy.str_": _alike("string"),
    "builtins.bytes": _alike("Buffer"),
    "builtins.bytearray": _alike("Buffer"),
    "numpy.bytes_": _alike("Buffer"),
    "builtins.memoryview": Row("ArrayBufferView | ArrayBuffer", "pmc.TypedArray | pmc.NDArray"),
    "builtins.range": _alike("pmc.Range"),
    "builtins.slice": _alike("pmc.Slice"),
    "array.array": _alike("pmc.TypedArray"),
    "datetime.datetime": Row("Date", "pmc.DateTime"),
    "datetime.date": _alike("pmc.PlainDate"),
    "datetime.time": _alike("pmc.PlainTime"),
    "datetime.timedelta": _alike("pmc.TimeDelta"),
    "decimal.Decimal": _alike("pmc.Decimal"),
    "fractions.Fraction": _alike("pmc.Fraction"),
    "uuid.UUID": _alike("pmc.UUID"),
    "pmc.PMC": _alike("pmc.PMC"),
    "pmc.PMCC": _alike("pmc.PMCC"),
    "pmc.Tagged": _alike("pmc.Tagged"),
}
MAPPINGS = (dict, OrderedDict, defaultdict, Counter, abc.Mapping, abc.MutableMapping)
SEQUENCES = (list, abc.Sequence, abc.MutableSequence)
SETS = (set, frozenset, abc.Set, abc.MutableSet)
NDARRAY = "numpy.ndarray"


def scalar(dtype: str) -> str:
    if dtype in ("number", "inexact"):
        return f"{INTEGER} | pmc.Complex"
    if "complex" in dtype:
        return "pmc.Complex"
    # An intp is an index or a size, so it is far below 2 ** 53.
    return "boolean" if dtype == "bool" else INTEGER if "int64" in dtype or dtype == "integer" else "number"


def argument_at(instance: Instance, index: int) -> Type:
    return instance.args[index] if -len(instance.args) <= index < len(instance.args) else ANY


def items_of(tuple_: Instance) -> tuple[Type, ...] | None:
    """None unless their number is fixed."""
    is_open = not tuple_.args or any(arg == ELLIPSIS or isinstance(arg, Parameters) for arg in tuple_.args)
    return None if is_open else tuple_.args


def repeated_item(tuple_: Instance) -> Type:
    return tuple_.args[0] if tuple_.args[1:] == (ELLIPSIS,) else ANY


class Array(NamedTuple):
    """What an annotation says of an ndarray."""

    rank: int | None
    elements: tuple[Type, ...]

    @staticmethod
    def of(instance: Instance) -> Array:
        shape, dtype = argument_at(instance, 0), without_variables(argument_at(instance, 1))
        extents = items_of(shape) if isinstance(shape, Instance) and shape.cls.live is tuple else None
        element = argument_at(dtype, 0) if isinstance(dtype, Instance) else ANY
        return Array(len(extents) if extents else None, options_of(element))

    @property
    def is_numeric(self) -> bool:
        return all(isinstance(one, Scalar) for one in self.elements)

    @property
    def is_nested(self) -> bool:
        return all(
            is_instance(one, "numpy.str_", "numpy.bytes_", "numpy.object_", "builtins.str") for one in self.elements
        )

    @property
    def dtype(self) -> str | None:
        dtype = self.elements[0].dtype if len(self.elements) == 1 and isinstance(self.elements[0], Scalar) else None
        return "int64" if dtype == "intp" else dtype if dtype in DTYPES else None

    def forms(self) -> list[str]:
        """What it may cross as, if it holds numbers."""
        dtype = self.dtype
        if dtype is None:
            return ["pmc.TypedArray", "pmc.NDArray"]
        if dtype in ("bool", "float16") or "complex" in dtype or (self.rank or 0) > 1:
            return [f"pmc.NDArray<'{dtype}'>"]
        vector = f"{'Big' if 'int64' in dtype else ''}{dtype.capitalize()}Array"
        return [vector] if self.rank == 1 else [vector, f"pmc.NDArray<'{dtype}'>"]
