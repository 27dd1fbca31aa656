from pmc._formats.files import load as load
from pmc._formats.files import save as save
