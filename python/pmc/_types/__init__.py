"""The vocabulary of types, and checking values against it."""


def __getattr__(name: str) -> object:
    """Pickles may name what was once directly in this module."""
    if name not in ("Type", "Field", "t"):
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(__import__(f"{__name__}.model", fromlist=[name]), name)
