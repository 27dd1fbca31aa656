"""Values, containers and formats shared between Python and Node."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from pmc import xml as xml
    from pmc._containers import PMC as PMC
    from pmc._containers import PMC_M as PMC_M
    from pmc._containers import PMCC as PMCC
    from pmc._containers import PMCPool as PMCPool
    from pmc._errors import Aborted as Aborted
    from pmc._errors import JsError as JsError
    from pmc._files import load as load
    from pmc._files import save as save
    from pmc._formats import deserialize as deserialize
    from pmc._formats import serialize as serialize
    from pmc._params import HelpRequested as HelpRequested
    from pmc._params import ParamsError as ParamsError
    from pmc._params import params as params
    from pmc._registry import register as register
    from pmc._tagged import Tagged as Tagged
    from pmc._types import t as t
    from pmc.xml import from_xml as from_xml
    from pmc.xml import to_xml as to_xml
    from pmc.xml import to_xsd as to_xsd

# Each name loads its module on first use: the bridge imports this package whenever it starts.
_HOMES = {
    "Aborted": "_errors",
    "HelpRequested": "_params",
    "JsError": "_errors",
    "PMC": "_containers",
    "PMCC": "_containers",
    "PMCPool": "_containers",
    "PMC_M": "_containers",
    "ParamsError": "_params",
    "Tagged": "_tagged",
    "deserialize": "_formats",
    "from_xml": "xml",
    "load": "_files",
    "params": "_params",
    "register": "_registry",
    "save": "_files",
    "serialize": "_formats",
    "t": "_types",
    "to_xml": "xml",
    "to_xsd": "xml",
}

__all__ = list(_HOMES)


def __dir__() -> list[str]:
    return sorted(_HOMES)


if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name == "xml":
            return __import__("pmc.xml").xml
        if name not in _HOMES:
            raise AttributeError(f"module 'pmc' has no attribute {name!r}")
        value = globals()[name] = getattr(__import__(f"pmc.{_HOMES[name]}", fromlist=[name]), name)
        return value
