"""PMC, PMCC and PMCPool, on the operations of native/core/container/operations.cc."""

from __future__ import annotations

import sys
import threading
from collections.abc import Callable
from importlib.util import find_spec
from typing import Any

from pmc import _native
from pmc._formats import codec
from pmc._native import operate
from pmc._protocol import ContainerFlag


def _container(value: object) -> PMCC:
    if not isinstance(value, PMCC):
        raise TypeError(f"expected a PMC or a PMCC, found {type(value).__name__}")
    return value


class PMCC(_native.Container):
    """A holder of a container that JavaScript and C++ can hold too. Nothing can be changed through it, at any depth."""

    __module__ = "pmc"
    __slots__ = ()

    def __new__(cls, source: PMCC | None = None) -> Any:
        """Empty, or a further holder of `source`."""
        holder = operate("make", None) if source is None else _container(source)
        return operate("holder", holder, 0 if issubclass(cls, PMC) else ContainerFlag.CONST)

    @property
    def type(self) -> str:
        """Such as 'int32', 'float32[]', 'list', 'empty' or a registered name."""
        return str(operate("type", self))

    @property
    def is_empty(self) -> bool:
        return self.type == "empty"

    @property
    def is_interned(self) -> bool:
        return bool(operate("isInterned", self))

    @property
    def use_count(self) -> int:
        return int(operate("useCount", self))

    @property
    def unique(self) -> bool:
        """Nothing else holds it, not even an array or a view inside it."""
        return self.use_count == 1 and not operate("hasViews", self)

    def __call__(self) -> Any:
        """The plain value. Arrays stay shared, and all else is a copy."""
        return operate("value", self)

    value = __call__

    def is_(self, type: object) -> bool:
        from pmc._containers.casts import holds

        return holds(self, type)

    def as_(self, type: object) -> Any:
        """The value, or a live view of a collection, a vector or a type with fields. Raises for another type."""
        from pmc._containers.casts import view_as

        return view_as(self, type)

    def safe_as(self, type: object) -> Any:
        """Casts between numbers, vectors and lists. Raises on overflow or a lost part."""
        from pmc._containers.casts import cast

        return cast(self, type)

    def eq(self, other: PMCC) -> bool:
        """By type and content."""
        return bool(operate("eq", self, _container(other)))

    def same(self, other: PMCC) -> bool:
        return bool(operate("same", self, _container(other)))

    def hash(self) -> int:
        return int(operate("hash", self))

    def intern(self) -> PMCC:
        """The one immutable container with this value."""
        return _container(operate("intern", self))

    def as_const(self) -> PMCC:
        return _container(operate("holder", self, ContainerFlag.CONST))

    @staticmethod
    def serialize(container: PMCC, format: str = "BINARY") -> bytes | str:
        return codec.serialize(_container(container), format)

    @staticmethod
    def deserialize(data: str | bytes | bytearray | memoryview, format: str | None = None) -> Any:
        """A PMC, or a PMCC if the container was interned."""
        return _native.decode_container(*codec.source_of(data, format), False)

    def __eq__(self, other: object) -> bool:
        return self.eq(other) if isinstance(other, PMCC) else NotImplemented

    def __bool__(self) -> bool:
        return not self.is_empty

    def __hash__(self) -> int:
        if not self.is_interned:
            raise TypeError("only an interned container is hashable, as any other may change")
        return self.hash()

    def __repr__(self) -> str:
        return f"{'PMC' if isinstance(self, PMC) else 'PMCC'}({operate('text', self)})"

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Any:
        numpy = sys.modules["numpy"]
        return numpy.asarray(self(), dtype) if copy is None else numpy.array(self(), dtype, copy=copy)

    def _pickled(self) -> tuple[object, bool]:
        """The content, and whether it is a plain value. BINARY is exact, where Python would merge or widen."""
        try:
            value = self()
        except (TypeError, ValueError):
            return codec.serialize(self), False
        # Under protocol 5, numpy sends the arrays in a plain value out of band, with no copy.
        if operate("hasViews", self) and find_spec("numpy"):
            return value, True
        try:
            return codec.serialize(self), False
        except TypeError:  # It holds an object by reference, which pickle may know.
            return value, True

    def __reduce__(self) -> tuple[Callable[..., PMCC], tuple[object, ...]]:
        return _restore, (*self._pickled(), isinstance(self, PMC), self.is_interned)


class PMC(PMCC):
    """A holder through which the value can be changed, for every holder in every language."""

    __module__ = "pmc"
    __slots__ = ()

    @staticmethod
    def make(value: object, type: object = None) -> PMC:
        """A new container with a copy of the value. Without a type, 42 is 'int'."""
        container: PMC = operate("make", _with_widths(value, type))
        return container

    @staticmethod
    def vector(dtype: object, length: int, *, shared: bool = False) -> PMC:
        """Zeros, in one block aligned to 64 bytes. Node passes a `shared` one to its pool's workers with no copy."""
        name = getattr(dtype, "__name__", None) or str(dtype)  # 'float32', numpy.float32 or its dtype
        count = length.__index__()
        container: PMC = _native.shared_vector(name, count) if shared else operate("vector", name, count)
        return container

    def set(self, value: object, type: object = None) -> None:
        operate("assign", self, _with_widths(value, type))


PMC_M = PMC.make


def _with_widths(value: object, type: object) -> object:
    if type is None:
        return value
    from pmc._containers.widths import with_widths

    return with_widths(value, type)


def _restore(content: Any, is_value: bool, is_mutable: bool, is_interned: bool) -> PMCC:
    container = PMC.make(content) if is_value else PMC.deserialize(content)
    return container.intern() if is_interned else container if is_mutable else container.as_const()


# Stored pickles have this name, wherever the function lives.
_restore.__module__ = "pmc._containers"


class PMCPool:
    """Containers to use again, such as the buffers of a pipeline."""

    __module__ = "pmc"

    def __init__(self) -> None:
        self._members: list[PMC] = []
        self._lock = threading.Lock()

    def append(self, member: PMC) -> None:
        if not isinstance(member, PMC):
            raise TypeError(f"expected a PMC, found {type(member).__name__}")
        self._members.append(PMC(member))

    def get(self) -> PMC | None:
        """A member that nobody else holds, if there is one."""
        with self._lock:
            return next((PMC(member) for member in self._members if member.unique), None)

    def __len__(self) -> int:
        return len(self._members)
