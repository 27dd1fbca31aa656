"""What an apache-arrow Table is in Python. Importing this module registers it."""

from __future__ import annotations

from typing import Any, NoReturn

from pmc import _native
from pmc._types import table

Description = dict[str, Any]


class ArrowTable:
    """Columns in Arrow's layout, for any library that reads Arrow's PyCapsule interface. It can be read many times."""

    def __init__(self, description: Description) -> None:
        self._columns = _native.hold_arrow_columns(description)
        self._description = description

    @property
    def num_rows(self) -> int:
        return sum(batch["length"] for batch in self._description["batches"])

    @property
    def column_names(self) -> list[str]:
        return [field["name"] for field in self._description["schema"]["children"]]

    def __arrow_c_schema__(self) -> object:
        return _native.arrow_schema_capsule(self._columns)

    def __arrow_c_stream__(self, requested_schema: object = None) -> object:
        """The interface lets a producer keep its own schema, and leave any cast to the consumer."""
        return _native.arrow_stream_capsule(self._columns)

    def __iter__(self) -> NoReturn:
        """pandas.DataFrame(table) comes here."""
        raise TypeError(
            "an ArrowTable is read by a library: pandas.DataFrame.from_arrow(table), polars.DataFrame(table) "
            "or pyarrow.table(table)"
        )

    def __repr__(self) -> str:
        return f"<{type(self).__name__} of {self.num_rows} rows: {', '.join(self.column_names)}>"


class ArrowBatch(ArrowTable):
    """A RecordBatch, which is also one array of structs."""

    def __arrow_c_array__(self, requested_schema: object = None) -> tuple[object, object]:
        return self.__arrow_c_schema__(), _native.arrow_batch_capsule(self._columns)


def _decode(description: Description) -> ArrowTable:
    is_batch = isinstance(description, dict) and description.get("isBatch")
    return (ArrowBatch if is_batch else ArrowTable)(description)


ENTRY = table.add(
    table.Entry(table.ARROW_TABLE, ArrowTable, encode=lambda held: held._description, decode=_decode, version=1)
)
