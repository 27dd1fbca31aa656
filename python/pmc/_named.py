"""Registered types for native/python/named.cc."""


def entry_for(cls: type) -> object | None:
    return None
