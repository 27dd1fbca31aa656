from pmc._types.mismatch import Mismatch as Mismatch
