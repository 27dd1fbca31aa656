import pmc
from scipy import ndimage


def smooth(source: pmc.PMCC, target: pmc.PMC) -> int:
    """Filters one frame into another, in the containers' own memory. Returns the address written to."""
    output = target.as_("float32[]")
    ndimage.uniform_filter1d(source.as_("float32[]"), size=9, output=output)
    return int(output.ctypes.data)
