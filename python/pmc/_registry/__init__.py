"""Registration, the built-in entries, and building instances."""


def __getattr__(name: str) -> object:
    """Pickles may name what was once directly in this module."""
    if name not in ("register",):
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(__import__(f"{__name__}.registration", fromlist=[name]), name)
