"""The names that a file of declarations gives to classes and long types, and which of them it has yet to write."""

from __future__ import annotations

import enum
from collections import deque
from dataclasses import dataclass, field

from pmc._registry.lookup import entry_for
from pmc._stubs.exports import package_of
from pmc._stubs.hierarchy import is_named_tuple, is_protocol, is_typed_dict
from pmc._stubs.model import Class
from pmc._stubs.spelling import identifier
from pmc._stubs.table import MAPPINGS, NDARRAY, PLAIN, SEQUENCES, SETS


class Role(enum.Enum):
    """Each value is the ending of the name."""

    INSTANCE = ""
    # For a class that crosses by value, and differs by direction.
    INPUT = "Input"
    # An instance of the class or of a subclass.
    FAMILY = "$Family"


def is_registered(cls: Class) -> bool:
    return cls.live is not None and entry_for(cls.live) is not None


def is_copied(cls: Class) -> bool:
    return is_typed_dict(cls) or is_named_tuple(cls) or is_registered(cls)


def brand_of(cls: Class) -> str:
    """The same in every file of declarations, so that handles pass between them."""
    return f"{'' if cls.package == 'pmc' else cls.package}.{cls.qualname}"


@dataclass
class Names:
    package: str
    is_library: bool
    exported: set[Class] = field(default_factory=set)
    pending: deque[tuple[Class, Role]] = field(default_factory=deque)
    aliases: dict[str, str] = field(default_factory=dict)
    _given: dict[tuple[Class, Role], str] = field(default_factory=dict)
    _taken: set[str] = field(default_factory=set)

    def fresh(self, wanted: str) -> str:
        name = wanted
        while name in self._taken:
            name += "_"
        self._taken.add(name)
        return name

    def of(self, cls: Class, role: Role = Role.INSTANCE) -> str:
        if (cls, role) not in self._given:
            own = cls.qualname.rpartition(".")[2]
            self._given[cls, role] = self.fresh(identifier(own) + role.value if role.value else identifier(own))
            self.pending.append((cls, role))
        return self._given[cls, role]

    def alias(self, wanted: str, text: str) -> str:
        if text not in self.aliases:
            self.aliases[text] = self.fresh(f"${identifier(wanted)}")
        return self.aliases[text]

    def is_handle(self, cls: Class) -> bool:
        """Whether its instances are handles that this file describes. Those of other packages are `any`."""
        is_ours = package_of(cls.module) == self.package or cls in self.exported
        is_converted = cls.name in PLAIN or cls.name == NDARRAY or cls.live in (*MAPPINGS, *SEQUENCES, *SETS, tuple)
        is_vague = (
            cls.live in (object, type) or cls.module in ("collections.abc", "typing") or cls.name == "numpy.generic"
        )
        return is_ours and not (is_converted or is_vague or is_protocol(cls) or is_copied(cls))
