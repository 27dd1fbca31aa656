"""What ts/arrow asks of Python."""

from pmc._arrow.sources import describe as describe
from pmc._arrow.sources import describe_batches as describe_batches
