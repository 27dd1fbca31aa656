"""The text of `--help`. ts/params/help.ts is its twin."""

from __future__ import annotations

import dataclasses
import re
from collections.abc import Iterator, Sequence

from pmc._params.command_line import is_flag
from pmc._params.parameter import Parameter, default_of
from pmc._params.reader import constructors_of, list_field_of, text_reader_of
from pmc._params.spelling import write_value
from pmc._types.model import Field, Type
from pmc._types.table import Entry

_WIDEST_COLUMN = 36


def _one_line(type_: Type, value: object) -> str:
    try:
        return re.sub(r"\n *", " ", write_value(type_, value))
    except (TypeError, ValueError):  # a default need not be a value that can be stored
        return str(value)


def _signature(entry: Entry) -> str:
    members = dataclasses.fields(entry.cls) if dataclasses.is_dataclass(entry.cls) else ()
    defaults = {member.name: default_of(member) for member in members}

    def text(field: Field) -> str:
        default = defaults.get(field.name)
        return f"{field.name}: {field.type}" + (f" = {_one_line(field.type, default())}" if default else "")

    call = f"{entry.name}({'...' if entry.fields is None else ', '.join(map(text, entry.fields))})"
    return f"{call}, or the list alone" if list_field_of(entry) else call


def _constructor_sections(parameters: Sequence[Parameter]) -> Iterator[str]:
    """A section for each class that a value can hold, at any depth."""
    reached = [parameter.type for parameter in parameters]
    listed = set()
    for type_ in reached:
        entries = constructors_of(type_.cls) if type_.kind == "class" and not text_reader_of(type_.cls) else []
        if entries and type_.cls not in listed:
            listed.add(type_.cls)
            yield "\n  ".join([f"{type_}:", *map(_signature, entries)])
        fields = [*type_.fields, *(field for entry in entries for field in entry.fields or ())]
        parts = [part.resolved() for part in (*type_.parts, *(field.type for field in fields))]
        reached += [part for part in parts if part not in reached]


def _row(parameter: Parameter) -> tuple[str, str]:
    name, type_, note = parameter.name, parameter.type, "required"
    if parameter.fallback:
        value = parameter.fallback()
        note = "optional" if value is None else f"default: {_one_line(type_, value)}"
    shown = type_.parts[0] if type_.kind == "optional" else type_
    left = f"--{name}, --no-{name}" if is_flag(parameter) else f"{name}={shown}"
    return left, f"{parameter.description} ({note})".strip()


def help_text(program: str, description: str | None, parameters: Sequence[Parameter]) -> str:
    rows = [*map(_row, parameters), ("@FILE", "Read parameters from a file"), ("-h, --help", "Show this help")]
    width = max(len(left) for left, _ in rows if len(left) <= _WIDEST_COLUMN)
    sections = [
        f"Usage: {program} [name=value | --name value | @FILE]...",
        description,
        "\n  ".join(["Parameters:", *(f"{left:{width}}  {right}" for left, right in rows)]),
        *_constructor_sections(parameters),
    ]
    return "\n\n".join(filter(None, sections)) + "\n"
