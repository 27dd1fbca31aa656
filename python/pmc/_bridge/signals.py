"""Python's side of signals, which are Node's until Python code asks for one."""

from __future__ import annotations

import _signal  # type: ignore[import-not-found]

from pmc import _process

_install = _signal.signal


def _interrupt_call(number: int, frame: object) -> None:
    """Run for native/node/interrupts.cc, and never by the system. Unlike Python's default, asyncio.run leaves it be."""
    if _process.is_call_interrupted():
        raise KeyboardInterrupt


def _install_as_guest(number: int, handler: object, /) -> object:
    """Code that borrows Ctrl+C, and puts back the handler that it found, gives it back to Node."""
    if number == _signal.SIGINT and _signal.getsignal(number) is _interrupt_call:
        _process.save_interrupt_handler()
    previous = _install(number, handler)
    if number == _signal.SIGINT and handler is _interrupt_call:
        _process.restore_interrupt_handler()
    return previous


def _install_as_owner(number: int, handler: object, /) -> object:
    """The system prefers Node's thread for a signal, where it would not wake this one from a sleep or a read."""
    previous = _install(number, handler)
    _process.handle_on_this_thread(number)
    return previous


def leave_to_node() -> None:
    """The caller puts Node's Ctrl+C handler back afterwards."""
    _install(_signal.SIGINT, _interrupt_call)
    _signal.signal = _install_as_guest


def take_for_script() -> None:
    _signal.signal = _install_as_owner
    _install_as_owner(_signal.SIGINT, _signal.default_int_handler)
    _install(_signal.SIGTERM, _signal.SIG_DFL)


def end_by_next_interrupt() -> None:
    _install(_signal.SIGINT, _signal.SIG_DFL)
