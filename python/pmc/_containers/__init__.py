"""PMC and its views. Stored pickles look for the names below in this module."""

from pmc._containers.holders import PMC as PMC
from pmc._containers.holders import PMCC as PMCC
from pmc._containers.holders import PMCPool as PMCPool
from pmc._containers.holders import _restore as _restore
