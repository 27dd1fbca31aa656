"""`with` for what JavaScript's `using` takes."""

from __future__ import annotations

from pmc._bridge.proxies.base import JsValue
from pmc._bridge.proxies.promises import awaited
from pmc._native import request
from pmc._protocol import Operation

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Self


class AsyncDisposable(JsValue):
    async def __aenter__(self) -> Self:
        return self

    async def __aexit__(self, *exception: object) -> None:
        await awaited(request(self, Operation.DISPOSE, True))


class Disposable(AsyncDisposable):
    """`await using` takes it too."""

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        request(self, Operation.DISPOSE, False)
