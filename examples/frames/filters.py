from dataclasses import dataclass
from typing import Any

import pmc
from scipy import ndimage


@pmc.register("Exposure")
@dataclass
class Exposure:
    index: int
    noise: float


def smooth(frame: dict[str, Any], width: int) -> int:
    """Runs in a pool worker, on the memory that the camera wrote. Returns the frame's index."""
    ndimage.uniform_filter1d(frame["raw"], width, output=frame["smooth"], mode="wrap")
    exposure: Exposure = frame["exposure"]
    return exposure.index
