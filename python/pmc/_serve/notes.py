"""What an annotation says beside the type, in the keywords of JSON Schema: bounds, a description, examples."""

from __future__ import annotations

import contextlib
import importlib
import math
import numbers
import re
import sys
from collections.abc import Iterable
from typing import Any

Notes = dict[str, Any]

_BOUNDS = {
    "gt": "exclusiveMinimum",
    "ge": "minimum",
    "lt": "exclusiveMaximum",
    "le": "maximum",
    "multiple_of": "multipleOf",
    "min_length": "minLength",
    "max_length": "maxLength",
}
_CHARACTERS = "aA1_ -.@"


def is_field(value: object) -> bool:
    """Whether it is what pydantic's `Field` returns."""
    fields = sys.modules.get("pydantic.fields")
    return fields is not None and isinstance(value, getattr(fields, "FieldInfo", ()))


def is_constraint(note: object) -> bool:
    return type(note).__module__.startswith(("pydantic.", "annotated_types")) and not isinstance(note, type)


def _spelt(parsed: Any) -> str:
    """A short text for a parsed regular expression. The caller checks that it matches."""
    text = ""
    for operation, argument in parsed:
        name = str(operation)
        if name == "LITERAL":
            text += chr(argument)
        elif name == "RANGE":
            text += chr(argument[0])
        elif name == "CATEGORY":
            text += {"CATEGORY_DIGIT": "1", "CATEGORY_SPACE": " ", "CATEGORY_NOT_WORD": "-"}.get(str(argument), "a")
        elif name in ("ANY", "NOT_LITERAL", "NEGATE"):
            text += "a"
        elif name == "IN":
            text += _spelt(argument[:1])
        elif name.endswith("_REPEAT"):
            text += _spelt(argument[2]) * min(argument[0], 1000)
        elif name in ("SUBPATTERN", "BRANCH"):
            text += _spelt(argument[-1] if name == "SUBPATTERN" else argument[1][0])
    return text


def _sample_for(pattern: str, length: int) -> Notes:
    # The parser is private to `re`, and pydantic's patterns are Rust's: with no sample the page is only less helpful.
    with contextlib.suppress(Exception):
        text = _spelt(importlib.import_module("re._parser").parse(pattern))
        for filler in (text[-1:] or "a", *_CHARACTERS):
            if re.search(pattern, sample := text.ljust(length or 1, filler)):
                return {"sample": sample}
    return {}


def _of_constraint(note: object) -> Notes:
    notes: Notes = {}
    for attribute, keyword in _BOUNDS.items():
        bound: Any = getattr(note, attribute, None)
        if isinstance(bound, numbers.Number) and math.isfinite(number := float(bound)):  # type: ignore[arg-type]
            notes[keyword] = number
    if pattern := getattr(note, "pattern", None):
        notes["pattern"] = getattr(pattern, "pattern", pattern)
    return notes


def extra_examples(extra: object) -> Notes:
    """From a `json_schema_extra`."""
    if not isinstance(extra, dict):
        return {}
    examples = [extra["example"]] if "example" in extra else extra.get("examples")
    return {"examples": examples} if isinstance(examples, list) else {}


def notes_from(metadata: Iterable[Any]) -> Notes:
    """From the arguments of `Annotated`."""
    notes: Notes = {}
    for note in metadata:
        if isinstance(text := getattr(note, "documentation", note), str):
            notes["description"] = text
        elif is_field(note):
            own = {"description": note.description, "examples": note.examples}
            own["deprecated"] = bool(getattr(note, "deprecated", None))
            notes |= notes_from(note.metadata) | extra_examples(note.json_schema_extra)
            notes |= {keyword: value for keyword, value in own.items() if value}
        elif is_constraint(note):
            notes |= _of_constraint(note)
    if "pattern" in notes:
        notes |= _sample_for(notes["pattern"], int(notes.get("minLength", 0)))
    return notes


def notes_on_class(cls: Any) -> Notes:
    """Of a record: its own docstring, unless Python made that up, and a pydantic model's examples."""
    text = vars(cls).get("__doc__") or ""
    notes = extra_examples(getattr(cls, "model_config", {}).get("json_schema_extra"))
    if text and not text.startswith(f"{cls.__name__}("):
        notes["description"] = sys.modules["inspect"].cleandoc(text)
    return notes


def text_format_of(cls: type) -> Notes:
    """For a class that pydantic reads from text, such as a URL."""
    with contextlib.suppress(Exception):
        schema = sys.modules["pydantic"].TypeAdapter(cls).json_schema()
        if schema["type"] == "string":
            return {"type": "string", "format": schema.get("format")}
    return {}
