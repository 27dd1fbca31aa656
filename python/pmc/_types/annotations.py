"""Reading annotations without raising. From 3.14 on, the usual ways evaluate them, and one unknown name fails all."""

from __future__ import annotations

import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from inspect import Signature
    from typing import Any


def own_annotations(owner: Any) -> dict[str, Any]:
    """Those of a function, a module or a class itself. What is not defined at run time is a string or a ForwardRef."""
    if sys.version_info >= (3, 14):
        import annotationlib

        try:
            return annotationlib.get_annotations(owner, format=annotationlib.Format.FORWARDREF)
        except TypeError:  # not a thing that has annotations
            return {}
    found: dict[str, Any] = getattr(owner, "__annotations__", {})
    return found


def signature_of(callee: Any) -> Signature:
    import inspect

    if sys.version_info >= (3, 14):
        import annotationlib

        return inspect.signature(callee, annotation_format=annotationlib.Format.FORWARDREF)
    return inspect.signature(callee)
