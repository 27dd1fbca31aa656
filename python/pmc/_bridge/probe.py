"""Run by ts/bridge/locate.ts to learn what a Python is. Any version must parse it, so its types are in comments."""

import os
import sys


def likely_folders():  # type: () -> list[str]
    base = getattr(sys, "base_prefix", sys.prefix)
    return [os.path.join(base, "lib"), os.path.join(base, "lib64"), base]


def library_names():  # type: () -> list[str]
    major, minor = sys.version_info[:2]
    release = str(major) + "." + str(minor) + getattr(sys, "abiflags", "")
    if sys.platform == "win32":
        return ["python" + str(major) + str(minor) + ".dll"]
    return ["libpython" + release + suffix for suffix in (".so.1.0", ".so", ".dylib")]


def first_file(folders, names):  # type: (list[str], list[str]) -> str
    paths = [os.path.join(folder, name) for folder in folders for name in names if folder and name]
    return next((path for path in paths if os.path.isfile(path)), "")


def find_library():  # type: () -> str
    # The prefix comes first: relocated Pythons report the LIBDIR of the machine that built them, and conda's denies
    # having a shared library even when it does.
    found = first_file(likely_folders(), library_names())
    if found:
        return found
    import sysconfig

    setting = sysconfig.get_config_var
    folders = [setting("LIBDIR"), setting("LIBPL"), setting("PYTHONFRAMEWORKPREFIX")]
    folders += [os.path.join(folder, setting("MULTIARCH") or "") for folder in likely_folders()]
    names = library_names() + [name for name in [setting("INSTSONAME")] if name and not name.endswith(".a")]
    return first_file(folders, names)


if __name__ == "__main__":
    implementation = sys.implementation.name if hasattr(sys, "implementation") else "cpython"
    if "t" in getattr(sys, "abiflags", "") or "free-threading" in sys.version:
        implementation = "free-threaded"
    version = ".".join(map(str, sys.version_info[:3]))
    sys.stdout.write("\n".join([sys.executable, version, implementation, find_library(), ""]))
