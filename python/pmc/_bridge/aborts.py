"""Where an abort may interrupt a thread: not where it would leave a module, or the bridge itself, half made."""

from __future__ import annotations

import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from types import FrameType

_IMPORT_SYSTEM = ("<frozen importlib._bootstrap", "<frozen zipimport")
# The user's code runs within these. What the rest of the package calls is left alone too: Python 3.13 may raise only
# once that has returned.
_RUN_USER_CODE = ("pmc._bridge", "pmc._imports", "pmc._serve")
# A loop that prints, or that waits for JavaScript, spends all its time in these, and they leave nothing half done.
_MERELY_WAIT = ("pmc._bridge.streams", "pmc._bridge.standard_input", "pmc._bridge.proxies.")


def _stack(frame: FrameType | None) -> list[FrameType]:
    frames = []
    while frame:
        frames.append(frame)
        frame = frame.f_back
    return frames


def _imports(frames: list[FrameType]) -> bool:
    return any(frame.f_code.co_filename.startswith(_IMPORT_SYSTEM) for frame in frames)


def is_importing() -> bool:
    return _imports(_stack(sys._getframe()))


def can_interrupt(innermost: FrameType | None) -> bool:
    frames = _stack(innermost)
    # What the frame that stands for JavaScript calls directly is native code, and may be the bridge's.
    if not frames or frames[0].f_code.co_filename == "<javascript>" or _imports(frames):
        return False
    modules = [str(frame.f_globals.get("__name__")) for frame in frames]
    if modules[0].startswith("pmc.") and not modules[0].startswith(_MERELY_WAIT):
        return False
    own = [module for module in modules if module.startswith("pmc.")]
    return all(module.startswith(_RUN_USER_CODE) and module != "pmc._bridge.errors" for module in own)
