"""The type of a class itself: its constructor, and what is read from it."""

from __future__ import annotations

import abc
import enum
import inspect

from pmc._stubs import functions
from pmc._stubs.annotations import of_object
from pmc._stubs.bodies import makes_its_own_instances
from pmc._stubs.hierarchy import is_named_tuple, scope_for
from pmc._stubs.interfaces import Interfaces
from pmc._stubs.members import attribute, constructor_of, is_public, own_members, owners_in, type_of_value
from pmc._stubs.model import ANY, SELF, Attribute, Class, Function, Instance, Type
from pmc._stubs.names import Names
from pmc._stubs.spelling import HANDLE, key

_INDENT = "    "


def _made_by(cls: Class, is_library: bool) -> Type:
    """A library's `__new__` may choose a subclass, as that of a pandas Index does, or give anything, as sympy's do."""
    declared = of_object(cls.live, scope_for(cls))
    if declared != Instance(cls) or not is_library or cls.stub:
        return declared
    if issubclass(cls.live, enum.Enum) and not cls.live.__members__:
        return ANY  # calling it makes a new enum
    if makes_its_own_instances(cls.live) or is_named_tuple(cls) or issubclass(cls.live, enum.Enum):
        return Instance(cls, is_exact=True)
    if not inspect.isfunction(cls.live.__new__):  # its metaclass only watches, as a rule
        return declared
    return declared if functions.bound(functions.live_signature(cls.live.__new__)).result in (SELF, declared) else ANY


def _statics(cls: Class, instance: str, interfaces: Interfaces, names: Names) -> str:
    text, is_enum, owners = "", issubclass(cls.live, enum.Enum), owners_in(cls, names.is_library)
    if is_enum:
        text += "".join(f"{_INDENT}readonly {key(name)}: {instance};\n" for name in cls.live.__members__)
        text += f"{_INDENT}[Symbol.iterator](): globalThis.Iterator<{instance}>;\n"
    if issubclass(cls.live, BaseException):
        text += f"{_INDENT}[Symbol.hasInstance](value: unknown): value is pmc.PythonError & $.Open;\n"
    for name, owner in owners.items():
        member = own_members(owner, names.is_library)[name]
        if not is_public(name) or (is_enum and name in cls.live.__members__):
            continue
        if isinstance(member, Attribute) and member.type == ANY and not names.is_library:
            member = Attribute(type_of_value(attribute(cls.live, name)), is_static=member.is_static)
        # `Class` offers each member of the instances as `any`, which is enough for most inherited ones.
        says_more = isinstance(member, Function) and (owner is cls or member.overloads[0].result != ANY)
        if member.is_static and (says_more or not names.is_library):
            text += interfaces.member(name, interfaces.seen(cls, None, name, member), _INDENT)
        elif not names.is_handle(cls) and instance != HANDLE:
            text += f"{_INDENT}{key(name)}: {HANDLE};\n"
    of_metaclass = [name for name in dir(type(cls.live)) if is_public(name) and not hasattr(abc.ABCMeta, name)]
    return text + "".join(f"{_INDENT}{key(name)}: {HANDLE};\n" for name in of_metaclass if name not in owners)


def class_object(cls: Class, interfaces: Interfaces, names: Names) -> str:
    instance = interfaces.results.of(_made_by(cls, names.is_library))
    lists = interfaces.signatures.of_constructor(
        [one.mapped(interfaces.view(cls, None)) for one in constructor_of(cls)]
    )
    statics = _statics(cls, instance, interfaces, names)
    return f"$.Class<{instance}, {lists}" + (f", {{\n{statics}  }}>" if statics else ">")
