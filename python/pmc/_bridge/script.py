"""`pmc run`: a script as `__main__`, on a thread that Python takes for its main one, beside Node's event loop."""

from __future__ import annotations

import atexit
import os
import sys
import threading
from importlib.machinery import SourceFileLoader
from queue import SimpleQueue

from pmc._bridge import finalizing, signals, streams

# In place of a status: the process should end by SIGINT, which tells a shell to stop its own script too.
_INTERRUPTED = None

_command_lines: SimpleQueue[list[str]] = SimpleQueue()
_statuses: SimpleQueue[int | None] = SimpleQueue()
_may_finalize, _has_finalized = threading.Event(), threading.Event()


def _execute(command_line: list[str]) -> None:
    path = os.path.abspath(command_line[0])
    sys.argv = command_line
    sys.orig_argv = [sys.executable, *command_line]
    if not sys.flags.safe_path:
        others = [entry for entry in sys.path if entry not in ("", os.getcwd())]
        sys.path[:] = [os.path.dirname(os.path.realpath(path)), *others]
    loader = SourceFileLoader("__main__", path)
    variables = vars(sys.modules["__main__"])
    variables.update(__file__=path, __cached__=None, __loader__=loader)
    exec(compile(loader.get_data(path), path, "exec", dont_inherit=True), variables)


def _report(exception: BaseException) -> None:
    traceback = exception.__traceback__
    while traceback and traceback.tb_frame.f_globals is globals():
        traceback = traceback.tb_next
    try:
        sys.excepthook(type(exception), exception.with_traceback(traceback), traceback)
    except Exception as failure:
        sys.__excepthook__(type(failure), failure, failure.__traceback__)


def _status_of(command_line: list[str]) -> int | None:
    try:
        _execute(command_line)
    except SystemExit as request:
        if request.code is None or isinstance(request.code, int):
            return (request.code or 0) % 256
        print(request.code, file=sys.stderr)
        return 1
    except BaseException as exception:
        _report(exception)
        return _INTERRUPTED if isinstance(exception, KeyboardInterrupt) else 1
    return 0


def _shut_down() -> None:
    """In Python's own order, and while JavaScript can still be called."""
    join_threads = threading._shutdown  # type: ignore[attr-defined]
    for step in (join_threads, atexit._run_exitfuncs, streams.flush_all):
        try:
            step()
        except BrokenPipeError:
            pass
        except BaseException as exception:
            _report(exception)


def serve() -> None:
    """The life of Python's main thread."""
    command_line, process = _command_lines.get(), os.getpid()
    status: int | None = 1
    try:
        signals.take_for_script()
        status = _status_of(command_line)
        _shut_down()
        signals.end_by_next_interrupt()
    finally:
        if os.getpid() != process:  # the script forked, and Node is not here to end this process
            finalizing.finalize()
            os._exit(1 if status is None else status)
        _statuses.put(status)
    _may_finalize.wait()
    try:
        finalizing.finalize()
    finally:
        _has_finalized.set()


def run(command_line: list[str]) -> int | None:
    """From any other thread. Waits for the script's status."""
    _command_lines.put(command_line)
    return _statuses.get()


def finalize() -> None:
    """In a synchronous call, so that no timer of JavaScript calls a function of the script while its files close."""
    _may_finalize.set()
    _has_finalized.wait()
