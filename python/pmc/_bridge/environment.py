"""`os.environ` as a view of the process's environment. Python's own is a copy, which misses `process.env`'s changes."""

from __future__ import annotations

import os
from _collections_abc import MutableMapping

from pmc import _process

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator
    from typing import Any


class _Variables(MutableMapping):  # type: ignore[type-arg]
    """In place of the copy: text on Windows, and bytes elsewhere. `os.environ` has made each change already."""

    def __getitem__(self, name: Any) -> Any:
        value = _process.environment_variable(name if os.supports_bytes_environ else name.encode("utf-8", "replace"))
        if value is None:
            raise KeyError(name)
        return value if os.supports_bytes_environ else value.decode()

    def __iter__(self) -> Iterator[Any]:
        names = _process.environment_names()
        return iter(dict.fromkeys(names if os.supports_bytes_environ else [name.decode().upper() for name in names]))

    def __len__(self) -> int:
        return len(list(iter(self)))

    def __setitem__(self, name: Any, value: Any) -> None:
        pass

    def __delitem__(self, name: Any) -> None:
        pass

    def copy(self) -> dict[Any, Any]:
        return {name: value for name in self if (value := self.get(name)) is not None}

    def __reduce__(self) -> tuple[Any, ...]:
        return dict, (self.copy(),)


def share() -> None:
    environ: Any = os.environ
    cls: Any = type(environ)
    delete = cls.__delitem__

    def delete_if_set(self: Any, name: Any) -> None:
        self[name]  # raises KeyError, which the view cannot do once the variable is gone
        delete(self, name)

    cls.__delitem__ = delete_if_set
    # In one step, since another thread may delete a variable between listing and reading it.
    cls.copy = lambda self: {self.decodekey(name): self.decodevalue(value) for name, value in self._data.copy().items()}
    environ._data = getattr(os, "environb", environ)._data = _Variables()
