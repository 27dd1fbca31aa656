"""Where the C++ headers are."""

import os


def get_include() -> str:
    """The folder of the C++ headers, for an extension module's include path."""
    here = os.path.dirname(os.path.abspath(__file__))
    in_wheel = os.path.join(here, "include")
    # The npm package and a clone have them beside the other C++.
    return in_wheel if os.path.isdir(in_wheel) else os.path.normpath(os.path.join(here, "../../native/include"))
