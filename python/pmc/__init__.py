"""Values, containers and formats shared between Python and Node."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from pmc import js as js
    from pmc import xml as xml
    from pmc._bridge.errors import Aborted as Aborted
    from pmc._bridge.errors import JsError as JsError
    from pmc._containers.holders import PMC as PMC
    from pmc._containers.holders import PMC_M as PMC_M
    from pmc._containers.holders import PMCC as PMCC
    from pmc._containers.holders import PMCPool as PMCPool
    from pmc._formats.codec import deserialize as deserialize
    from pmc._formats.codec import serialize as serialize
    from pmc._formats.files import load as load
    from pmc._formats.files import save as save
    from pmc._include import get_include as get_include
    from pmc._params import HelpRequested as HelpRequested
    from pmc._params import ParamsError as ParamsError
    from pmc._params import params as params
    from pmc._registry.registration import register as register
    from pmc._serve.errors import HttpError as HttpError
    from pmc._types.model import t as t
    from pmc._types.tagged import Tagged as Tagged
    from pmc.xml import from_xml as from_xml
    from pmc.xml import to_xml as to_xml
    from pmc.xml import to_xsd as to_xsd

# Each name loads its module on first use: the bridge imports this package whenever it starts.
_HOMES = {
    "Aborted": "_bridge.errors",
    "HelpRequested": "_params",
    "HttpError": "_serve.errors",
    "JsError": "_bridge.errors",
    "PMC": "_containers.holders",
    "PMCC": "_containers.holders",
    "PMCPool": "_containers.holders",
    "PMC_M": "_containers.holders",
    "ParamsError": "_params",
    "Tagged": "_types.tagged",
    "deserialize": "_formats.codec",
    "from_xml": "xml",
    "get_include": "_include",
    "load": "_formats.files",
    "params": "_params",
    "register": "_registry.registration",
    "save": "_formats.files",
    "serialize": "_formats.codec",
    "t": "_types.model",
    "to_xml": "xml",
    "to_xsd": "xml",
}

__all__ = list(_HOMES)
# For the modules that stored pickles name.
__path__.append(__path__[0] + "/_former")


def __dir__() -> list[str]:
    return sorted(_HOMES)


if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name in ("js", "xml"):
            return __import__(f"pmc.{name}", fromlist=[name])
        if name not in _HOMES:
            raise AttributeError(f"module 'pmc' has no attribute {name!r}")
        value = globals()[name] = getattr(__import__(f"pmc.{_HOMES[name]}", fromlist=[name]), name)
        return value
