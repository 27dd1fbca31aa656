"""Where Python's public names are found, and how a function may be called."""

import inspect

import pmc
import pmc.xml
from pmc import PMC_M
from released_model import Job


def roots():
    """The public modules, and objects whose class is not exported or whose attributes are set on each instance."""
    return {
        "pmc": pmc,
        "pmc.xml": pmc.xml,
        "params()": pmc.params(Job),
        "list view": PMC_M([]).as_("list"),
        "set view": PMC_M(set()).as_("set"),
        "dict view": PMC_M({}).as_("dict"),
        "Tagged()": pmc.Tagged("Name", 1),
        "ParamsError()": pmc.ParamsError("wrong"),
        "XmlError()": pmc.xml.XmlError("wrong"),
    }


def parameters_of(value):
    """In order, as `name`, `name/` (only by position), `name:` (only by keyword) or `*name`. `=` marks a default."""
    if not getattr(value, "__module__", "").startswith("pmc"):
        return []
    try:
        parameters = inspect.signature(value).parameters.values()
    except (TypeError, ValueError):
        return []
    spellings = ("{}/", "{}", "*{}", "{}:", "**{}")
    return [spellings[one.kind].format(one.name) + ("" if one.default is one.empty else "=") for one in parameters]
