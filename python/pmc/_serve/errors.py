"""Errors that are meant for the client of a service."""

from __future__ import annotations

import json
from collections.abc import Mapping, Sequence


class HttpError(Exception):
    """Raise one in a served function to choose the reply's status. The client always gets its message."""

    __module__ = "pmc"

    def __init__(self, status: int, message: str = "", headers: Mapping[str, str] | None = None) -> None:
        if not isinstance(status, int) or not 400 <= status <= 599:
            raise ValueError(f"expected an error status from 400 to 599, found {status!r}")
        super().__init__(status, message, headers)
        self.status, self.message = int(status), str(message)
        self.headers = {name: str(value) for name, value in (headers or {}).items()}
        # Text and numbers are all that reaches Node from another process. ts/service/errors.ts looks for this name.
        self.pmc_reply = json.dumps({"headers": self.headers})

    def __str__(self) -> str:
        return self.message


def client_left() -> HttpError:
    """Nobody reads it, and it is not logged."""
    return HttpError(499, "The client hung up")


def bad_request(problems: Sequence[tuple[str, str]]) -> HttpError:
    """From the path of each wrong field, and what is wrong with it."""
    fields = [{"path": path.removeprefix("."), "message": message} for path, message in problems]
    error = HttpError(400, f"{fields[0]['message']} at {fields[0]['path']}")
    error.pmc_reply = json.dumps({"fields": fields})
    return error
