"""A class's bases, type parameters, descendants and fields. A stub's word comes before the live class's."""

from __future__ import annotations

import ast
import re
import typing
from functools import cache

from pmc._stubs.annotations import class_of, of_node, of_object, special_name
from pmc._stubs.model import Class, Instance, Type, Variable, variables_in
from pmc._stubs.sources import Definition, Scope, body_of, resolve, scope_of
from pmc._types.annotations import own_annotations

_MARKERS = ("Generic", "Protocol", "TypedDict", "NamedTuple", "Any", "ABC")


def scope_for(cls: Class) -> Scope:
    return cls.definition.scope if cls.definition else scope_of(cls.module)


def _is_marker(cls: Class) -> bool:
    return cls.live is object or (cls.qualname in _MARKERS and cls.module in ("typing", "typing_extensions", "abc"))


@cache
def _written_bases(cls: Class) -> list[Type]:
    if cls.definition:
        return [of_node(base, cls.definition.scope) for base in cls.definition.nodes[0].bases]
    return [of_object(base, scope_for(cls)) for base in vars(cls.live).get("__orig_bases__", ())]


@cache
def bases_of(cls: Class) -> list[Instance]:
    written = {base.cls: base for base in _written_bases(cls) if isinstance(base, Instance) and base.cls is not cls}
    classes = list(written) if cls.stub or not cls.live else [class_of(base) for base in cls.live.__bases__]
    return [written.get(base, Instance(base)) for base in classes if not _is_marker(base)]


_descending: set[Class] = set()


@cache
def lineage_of(cls: Class) -> list[Class]:
    """The class and its ancestors, in the order in which Python looks for a member."""
    if cls in _descending:  # only a faulty stub has a circle
        return []
    _descending.add(cls)
    found = [cls, *(ancestor for base in bases_of(cls) for ancestor in lineage_of(base.cls))]
    _descending.remove(cls)
    if cls.live and not any(one.stub for one in found):
        return [one for one in map(class_of, cls.live.__mro__) if not _is_marker(one)]
    return [cls, *(one for one in reversed(dict.fromkeys(reversed(found))) if one is not cls)]


@cache
def parameters_of(cls: Class) -> list[str]:
    # Those of numpy give a shape and a dtype, which are no types in TypeScript.
    if cls.package == "numpy":
        return []
    bases = _written_bases(cls)
    for base in bases:
        if isinstance(base, Instance) and base.args and _is_marker(base.cls):
            return [arg.name for arg in base.args if isinstance(arg, Variable)]
    named = [name for base in bases for name in variables_in(base)]
    return list(dict.fromkeys(named or [one.__name__ for one in getattr(cls.live, "__type_params__", ())]))


def descendants_of(cls: Class) -> list[Class]:
    """Those that its own package has defined so far."""
    found: dict[Class, None] = {}
    waiting = [cls.live] if cls.live else []
    while waiting:
        for live in type.__subclasses__(waiting.pop()):
            if str(getattr(live, "__module__", "")).partition(".")[0] == cls.package and class_of(live) not in found:
                found[class_of(live)] = None
                waiting.append(live)
    return list(found)


def _stub_derives_from(cls: Class, marker: str) -> bool:
    bases = cls.definition.nodes[0].bases if cls.definition else []
    names = (base.value if isinstance(base, ast.Subscript) else base for base in bases)
    return any(special_name(resolve(name, scope_for(cls))) == marker for name in names)


@cache
def is_protocol(cls: Class) -> bool:
    return bool(vars(cls.live).get("_is_protocol")) if cls.live else _stub_derives_from(cls, "Protocol")


@cache
def is_typed_dict(cls: Class) -> bool:
    if cls.live:
        return issubclass(cls.live, dict) and hasattr(cls.live, "__optional_keys__")
    return any(_stub_derives_from(one, "TypedDict") for one in lineage_of(cls))


@cache
def is_named_tuple(cls: Class) -> bool:
    if cls.live:
        return issubclass(cls.live, tuple) and isinstance(getattr(cls.live, "_fields", None), tuple)
    return _stub_derives_from(cls, "NamedTuple")


class Field(typing.NamedTuple):
    type: Type
    is_optional: bool


def _field(type_: Type, spelling: str, is_optional: bool) -> Field:
    """A live TypedDict misses Required and NotRequired in annotations that are strings."""
    marker = re.search(r"\b(Not)?Required\[", spelling)
    return Field(type_, bool(marker[1]) if marker else is_optional)


@cache
def own_fields(cls: Class) -> dict[str, Field]:
    """What the class's own body annotates. Only a TypedDict's may be optional."""
    fields, scope = {}, scope_for(cls)
    if cls.live and not cls.stub:
        optional = getattr(cls.live, "__optional_keys__", ())
        annotations = own_annotations(cls.live)
        for name, one in annotations.items() if isinstance(annotations, dict) else ():
            home = scope_of(module) if (module := getattr(one, "__forward_module__", None)) else scope
            fields[name] = _field(of_object(one, home), str(one), name in optional)
    if cls.definition:
        is_partial = any(ast.unparse(one) == "total=False" for one in cls.definition.nodes[0].keywords)
        for name, found in body_of(cls.definition).bindings.items():
            if name not in fields and isinstance(found, Definition) and isinstance(found.nodes[0], ast.AnnAssign):
                node = found.nodes[0].annotation
                fields[name] = _field(of_node(node, scope), ast.unparse(node), is_partial)
    return fields


def fields_of(cls: Class) -> dict[str, Field]:
    return {name: field for one in reversed(lineage_of(cls)) for name, field in own_fields(one).items()}
