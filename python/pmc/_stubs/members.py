"""The members of classes, and their constructors."""

from __future__ import annotations

import ast
import enum
import functools
import inspect
import types
from dataclasses import replace
from functools import cache
from typing import Any

from pmc._stubs import corrections, functions
from pmc._stubs.annotations import class_of, instance_of, of_node, of_object
from pmc._stubs.bodies import (
    attributes_set_by,
    inferred_result,
    node_of,
    returns_a_value,
    scope_around,
    sets_any_attribute,
)
from pmc._stubs.hierarchy import fields_of, lineage_of, own_fields, scope_for
from pmc._stubs.model import (
    ANY,
    NEVER,
    NONE,
    UNKNOWN_SIGNATURE,
    Attribute,
    Class,
    Function,
    Member,
    Signature,
    Type,
    options_of,
)
from pmc._stubs.sources import Definition, body_of
from pmc._types.annotations import own_annotations

_PROTOCOLS = ("call", "iter", "aiter", "next", "anext", "len", "await", "getitem", "setitem", "getattr")
_SPECIAL = frozenset(f"__{name}__" for name in _PROTOCOLS)
_CLASS_METHODS = (staticmethod, classmethod, types.ClassMethodDescriptorType, types.BuiltinFunctionType)


def is_public(name: object) -> bool:
    return isinstance(name, str) and not name.startswith("_")


def _is_declared(name: object) -> bool:
    return is_public(name) or name in _SPECIAL


def attribute(value: object, name: str) -> Any:
    """None if reading it fails, in whatever way."""
    try:
        return getattr(value, name)
    except Exception:
        return None


def type_of_value(value: object) -> Type:
    if value is None or isinstance(value, type):
        return ANY
    found = of_object(type(value), scope_around(None))
    return replace(instance_of(type(value)), is_exact=True) if found == instance_of(type(value)) else found


def function_of(callee: Any, is_library: bool, owner: Any = None) -> tuple[Signature, ...]:
    """`owner` is the class, for an instance's method."""
    overloads = functions.of_live(callee)
    if is_library and inspect.isfunction(callee) and "return" not in own_annotations(callee):
        is_plain = len(overloads) == 1 and overloads[0].result == ANY
        return (replace(overloads[0], result=inferred_result(callee, owner)),) if is_plain else overloads
    return overloads


def _stub_member(cls: Class, name: str, found: Definition, body: dict[str, Any]) -> Member:
    doc = attribute(attribute(cls.live, name), "__doc__") if found.is_function else None
    match found.nodes[0]:
        case ast.Assign(value=ast.Name(id=other)) if getattr(body.get(other), "is_function", False):
            return _stub_member(cls, name, body[other], body)
        case ast.AnnAssign():
            return Attribute(own_fields(cls)[name].type, is_static="ClassVar" in ast.unparse(found.nodes[0]))
    if not found.is_function:
        return Attribute(ANY, is_static=True)
    doc = ast.get_docstring(found.nodes[0]) or doc
    decorators = [one for node in found.nodes for one in functions.decorators_of(node)]
    overloads = functions.of_stub(found)
    if any(one.endswith(("property", "cache_readonly")) for one in decorators):
        return Attribute(
            functions.bound(overloads[0]).result, doc, "setter" in decorators or "property" not in decorators
        )
    if "staticmethod" in decorators:
        return Function(overloads, doc, is_static=True)
    return Function(tuple(map(functions.bound, overloads)), doc, "classmethod" in decorators)


def _read_through(descriptor: object) -> Type:
    """What its `__get__` gives for an instance."""
    stub = class_of(type(descriptor)).stub
    found = body_of(stub).bindings.get("__get__") if stub else None
    getter = attribute(type(descriptor), "__get__")
    overloads = functions.of_stub(found) if isinstance(found, Definition) else functions.of_live(getter)
    results = (one.result for one in overloads if len(one.parameters) > 1 and one.parameters[1].type != NONE)
    return next(results, ANY)


def _live_member(cls: Class, name: str, value: Any, is_library: bool) -> Member:
    getter = value.func if isinstance(value, functools.cached_property) else attribute(value, "fget")
    if inspect.isfunction(getter):
        result = functions.bound(function_of(getter, is_library, cls.live)[0]).result
        return Attribute(result, attribute(value, "__doc__"), getattr(value, "fset", True) is not None)
    is_descriptor = hasattr(type(value), "__get__")
    if name in own_fields(cls):
        return Attribute(own_fields(cls)[name].type, is_static=not is_descriptor)
    if isinstance(value, _CLASS_METHODS):
        inner = getattr(value, "__func__", value)
        overloads = function_of(inner, is_library)
        is_bound = isinstance(value, (staticmethod, types.BuiltinFunctionType))
        return Function(overloads if is_bound else tuple(map(functions.bound, overloads)), inner.__doc__, True)
    is_method = inspect.isfunction(value) or isinstance(
        value, (types.MethodDescriptorType, types.WrapperDescriptorType)
    )
    method = value if is_method else attribute(value, "__wrapped__") if is_descriptor else None
    if callable(method) and (is_method or callable(value) or callable(attribute(cls.live, name))):
        return Function(tuple(map(functions.bound, function_of(method, is_library, cls.live))), method.__doc__)
    if is_descriptor:
        return Attribute(_read_through(value))
    # An instance or a subclass may hold a value of another type under this name.
    return Attribute(ANY, is_static=True)


def _only_raises(cls: Class, member: Member) -> bool:
    """A `__getattr__` that is there to explain a removed name, or that is hidden from type checkers."""
    if isinstance(member, Function) and member.overloads[0].result == NEVER:
        return True
    if cls.definition is None or cls.stub:
        return False
    found = body_of(cls.definition).bindings.get("__getattr__")
    return found is None or (
        isinstance(found, Definition) and found.is_function and not returns_a_value(found.nodes[-1])
    )


def _has_unlisted_attributes(cls: Class) -> bool:
    live = vars(cls.live) if cls.live and not cls.stub else {}
    node = node_of(live.get("__init__"))
    return inspect.isfunction(live.get("__getattribute__")) or (node is not None and sets_any_attribute(node))


def _assigned(cls: Class) -> dict[str, Type]:
    found: dict[str, Type] = {}
    for value in list(vars(cls.live).values()):
        method = inspect.unwrap(value) if inspect.isfunction(value) else None
        if node := node_of(method):
            for name, annotation in attributes_set_by(node):
                if annotation or name not in found:
                    found[name] = of_node(annotation, scope_around(method))
    return found


def _described(cls: Class, is_library: bool) -> dict[str, Member]:
    body = body_of(cls.definition).bindings if cls.definition else {}
    written = {name: one for name, one in body.items() if isinstance(one, Definition) and _is_declared(name)}
    live = {name: one for name, one in vars(cls.live).items() if _is_declared(name)} if cls.live else {}
    members: dict[str, Member]
    if cls.stub or not cls.live:
        members = {name: _stub_member(cls, name, found, body) for name, found in written.items()}
        others: dict[str, Type] = dict.fromkeys(filter(is_public, dir(cls.live) if cls.live else ()), ANY)
    else:
        members = {name: Attribute(field.type) for name, field in own_fields(cls).items()}
        members |= {name: _live_member(cls, name, value, is_library) for name, value in live.items()}
        others = dict.fromkeys(filter(is_public, written), ANY) | _assigned(cls)
    inherited = {name for base in lineage_of(cls)[1:] for name in own_members(base, is_library)}
    for name, type_ in others.items():
        if name not in members and name not in inherited:
            members[name] = Attribute(type_)
    return {name: member for name, member in members.items() if _is_declared(name)}


@cache
def own_members(cls: Class, is_library: bool) -> dict[str, Member]:
    """Those that it does not merely inherit: the public ones, and the special methods that a handle uses."""
    members = _described(cls, is_library)
    if "__getattr__" in members and _only_raises(cls, members["__getattr__"]):
        del members["__getattr__"]
    if _has_unlisted_attributes(cls):
        members.setdefault("__getattr__", Function((UNKNOWN_SIGNATURE,)))
    for name, result in corrections.RESULTS.get(corrections.key_of(cls), {}).items():
        inherited = (own_members(base, is_library).get(name) for base in lineage_of(cls)[1:])
        member, type_ = members.get(name) or next(filter(None, inherited), None), of_object(result, scope_for(cls))
        if isinstance(member, Function) and ANY not in options_of(type_):
            members[name] = replace(member, overloads=tuple(replace(one, result=type_) for one in member.overloads))
    return members


@cache
def owners_in(cls: Class, is_library: bool) -> dict[str, Class]:
    """For each member, the class that Python takes it from."""
    return {name: one for one in reversed(lineage_of(cls)) for name in own_members(one, is_library)}


def member_named(cls: Class, name: str, is_library: bool) -> Member | None:
    owner = owners_in(cls, is_library).get(name)
    return own_members(owner, is_library)[name] if owner else None


def constructor_of(cls: Class) -> tuple[Signature, ...]:
    for one in lineage_of(cls):
        body = body_of(one.stub).bindings if one.stub else {}
        for found in (body.get("__init__"), body.get("__new__")):
            if isinstance(found, Definition) and found.is_function:
                return tuple(map(functions.bound, functions.of_stub(found)))
        if one.live and not one.stub and {"__init__", "__new__"} & vars(one.live).keys():
            break
    if issubclass(cls.live, enum.Enum):
        return (UNKNOWN_SIGNATURE,)
    makers = (inspect.unwrap(maker) for maker in (cls.live.__init__, cls.live.__new__) if inspect.isfunction(maker))
    maker = next(filter(node_of, makers), None)
    signature = functions.live_signature(cls.live, scope_around(maker) if maker else scope_for(cls))
    if maker:
        return (signature,)
    # A generated one has its fields' annotations, which resolve where each field was written.
    fields = fields_of(cls)
    typed = (
        replace(p, type=fields[p.name].type) if p.type == ANY and p.name in fields else p for p in signature.parameters
    )
    return (replace(signature, parameters=tuple(typed)),)
