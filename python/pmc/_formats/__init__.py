"""Stored values and files."""


def __getattr__(name: str) -> object:
    """Pickles may name what was once directly in this module."""
    if name not in ("serialize", "deserialize"):
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(__import__(f"{__name__}.codec", fromlist=[name]), name)
