"""Registered types as the XML that a person would write, the same as pmc-bridge/xml gives in JavaScript."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, TypeVar, overload

from pmc._registry.lookup import entry_for
from pmc._types.model import Type, type_of
from pmc.xml._compile import Compiler, declared_namespace
from pmc.xml._members import takes_none
from pmc.xml._parse import parse
from pmc.xml._read import Reader, instance_attributes
from pmc.xml._shapes import Choice, Record, element_name_of
from pmc.xml._tree import XmlError, name_in, run, to_text
from pmc.xml._type_names import made_up_name
from pmc.xml._write import Writer
from pmc.xml._xsd import MAIN_FILE, Root, SchemaSet

__all__ = ["XmlError", "from_xml", "to_xml", "to_xsd", "to_xsd_files"]

_T = TypeVar("_T")
_Source = str | bytes | bytearray | memoryview


def _root(compiler: Compiler, type_: Type, name: str | None, namespace: str | None) -> Root:
    context = (declared_namespace(type_) or "") if namespace is None else namespace
    context = name_in(context, name).namespace if name else context
    shape = compiler.shape_of(type_, context)
    return Root(name_in(context, name or element_name_of(shape) or made_up_name(type_)), shape, takes_none(type_))


def to_xml(
    value: object,
    type: object = None,
    name: str | None = None,
    *,
    namespace: str | None = None,
    indent: int | str | None = None,
    declaration: bool = False,
) -> str:
    """A value as XML text. Without a type, that of a registered instance is its class.

    `namespace` is that of the root element, and of everything inside whose type does not declare its own.
    """
    if type is None:
        type = entry.cls if (entry := entry_for(value.__class__)) else "any"
    root = _root(Compiler(), type_of(type), name, namespace)
    writer = Writer(root.name)
    run(writer.write(writer.root, root.shape, value, root.nillable))
    return to_text(writer.root, indent, declaration)


@overload
def from_xml(
    source: _Source,
    type: type[_T],
    name: str | None = None,
    *,
    namespace: str | None = None,
    ignore_unknown: bool = False,
    encoding: str | None = None,
    allow_doctype: bool = True,
    condense_whitespace: bool = False,
) -> _T: ...
@overload
def from_xml(
    source: _Source,
    type: object,
    name: str | None = None,
    *,
    namespace: str | None = None,
    ignore_unknown: bool = False,
    encoding: str | None = None,
    allow_doctype: bool = True,
    condense_whitespace: bool = False,
) -> Any: ...
def from_xml(
    source: _Source,
    type: object,
    name: str | None = None,
    *,
    namespace: str | None = None,
    ignore_unknown: bool = False,
    encoding: str | None = None,
    allow_doctype: bool = True,
    condense_whitespace: bool = False,
) -> Any:
    """Reads a value, checking it against what the type declares. Without `name`, the root may have any."""
    type_, element = type_of(type), parse(source, encoding, allow_doctype, condense_whitespace)
    expected = name_in(element.name.namespace if namespace is None else namespace, name or element.name.local)
    if expected[:2] != element.name[:2]:
        raise element.error(f"expected <{expected}>, found <{element.name}>")
    shape = Compiler().shape_of(type_, expected.namespace)
    if isinstance(shape, Choice) and type_.kind == "class" and not name and "type" not in instance_attributes(element):
        # A value written under its own class's name can be read as its base.
        records = (one for one in shape.variants if isinstance(one, Record))
        shape = next((one for one in records if (one.element_name or one.type_name.local) == expected.local), shape)
    return run(Reader(ignore_unknown).read(element, shape, takes_none(type_)))


def to_xsd_files(
    type: object,
    name: str | None = None,
    *,
    namespace: str | None = None,
    indent: int | str | None = 2,
    declaration: bool = False,
) -> dict[str, str]:
    """The schema as one file for each namespace, by file name. `schema.xsd` imports the others."""
    compiler = Compiler()
    given = type.items() if isinstance(type, Mapping) else [(name, type)]
    roots = [_root(compiler, type_of(spec), key, namespace) for key, spec in given]
    schemas = SchemaSet(roots, roots[0].name.namespace if roots else namespace or "")
    return {file: to_text(schema, indent, declaration) for file, schema in schemas.files().items()}


def to_xsd(
    type: object,
    name: str | None = None,
    *,
    namespace: str | None = None,
    indent: int | str | None = 2,
    declaration: bool = False,
) -> str:
    """The XML Schema of what `to_xml` writes. `type` may be a dict of several root elements' types, by name."""
    files = to_xsd_files(type, name, namespace=namespace, indent=indent, declaration=declaration)
    if len(files) > 1:
        raise XmlError("an XSD file describes one namespace, and these types use several: call to_xsd_files")
    return files[MAIN_FILE]
